"""The UDF. commission.ts has the same."""


def commission(total, miles):
    if total is None or miles is None:
        return None
    return total * (0.25 if miles < 2 else 0.2 if miles < 10 else 0.15) + (1.5 if total > 50 else 0)

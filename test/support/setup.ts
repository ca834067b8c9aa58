import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SLUICE_SEED ?? 20_200_101) });

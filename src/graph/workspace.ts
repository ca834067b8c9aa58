import type { DataFrame } from 'sluice';

/** The frames that an algorithm has computed so far. Each round frees those of the round before, so memory stays level. */
export class Workspace {
  private readonly kept = new Set<DataFrame>();

  /** Frees all but the frame that the work gives, however it ends. */
  static async use(work: (space: Workspace) => Promise<DataFrame>): Promise<DataFrame> {
    const space = new Workspace();
    try {
      const result = await work(space);
      return space.kept.delete(result) ? result : await result.localCheckpoint();
    } finally {
      space.free(...space.kept);
    }
  }

  /** Computes a frame, which then has no plan behind it, and frees those that it takes the place of. */
  async keep(frame: DataFrame, ...replaced: readonly DataFrame[]): Promise<DataFrame> {
    const rows = await frame.localCheckpoint();
    this.kept.add(rows);
    this.free(...replaced);
    return rows;
  }

  free(...frames: readonly DataFrame[]): void {
    for (const frame of frames) if (this.kept.delete(frame)) frame.unpersist();
  }
}

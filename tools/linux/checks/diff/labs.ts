import { BoardLab } from '../../board/open-board.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import type { Labs } from './compare-board.ts';

/** Two sides of one tree. A changed file outside drivers/clk that registers clocks runs as a clock driver on both. */
export function labsBetween({ settings, site: given }: BoardLab, before: TreeView, after: TreeView): Labs {
  const registers = (path: string): boolean =>
    [before, after].some((view) => /clk_(hw_)?register/.test(view.text(path)));
  const moreDrivers = after
    .filesUnlike(before)
    .filter((path) => /^(drivers|sound)\/(?!clk\/).*\.c$/.test(path) && registers(path));
  const site = { ...given, moreDrivers };
  return { before: new BoardLab(settings, site, before), after: new BoardLab(settings, site, after) };
}

const STEPS: Partial<Record<string, [rows: number, columns: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [-Infinity, 0],
  End: [Infinity, 0],
};

/**
 * A table of hundreds of controls is one tab stop, and these keys move within it. Each control has
 * its place across the table in `data-column`.
 */
export function moveFocus(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  const from = event.target as HTMLElement;
  if (!step || from.dataset.column === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  const [down, across] = step;
  const [within, selector] = across
    ? [from.closest('tr'), '[data-column]']
    : [from.closest('table'), `[data-column="${from.dataset.column}"]`];
  const line = [...(within?.querySelectorAll<HTMLElement>(selector) ?? [])];
  line[Math.min(Math.max(line.indexOf(from) + down + across, 0), line.length - 1)]?.focus();
}

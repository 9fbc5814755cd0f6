import { sourceSchema, type SourceState } from '@vixd/records';
import { Counter, Gauge, type Registry } from 'prom-client';

type Sample = [labels: Record<string, string>, value: number];

export function registerSourceMetrics(registry: Registry, states: () => SourceState[]): void {
  const define = (
    Kind: typeof Gauge | typeof Counter,
    { name, help, labels = [] }: { name: string; help: string; labels?: string[] },
    samplesOf: (state: SourceState) => Sample[],
  ): void => {
    const metric: Gauge | Counter = new Kind({
      name: `vixd_source_${name}`,
      help,
      labelNames: ['source', ...labels],
      registers: [registry],
      collect() {
        metric.reset();
        for (const state of states()) {
          for (const [own, value] of samplesOf(state)) {
            metric.inc({ source: state.name, ...own }, value);
          }
        }
      },
    });
  };
  define(Gauge, { name: 'state', help: "1 for a source's state", labels: ['state'] }, ({ state }) =>
    sourceSchema.shape.state.options.map((one) => [{ state: one }, +(one === state)]),
  );
  define(Counter, { name: 'failures_total', help: 'Connections that failed' }, ({ failures }) => [
    [{}, failures],
  ]);
  define(Counter, { name: 'quotes_total', help: 'Events sent' }, ({ quotes }) => [[{}, quotes]]);
  define(Gauge, { name: 'delay_seconds', help: "The vendor's delay" }, (state) => [
    [{}, state.vendorDelaySeconds],
  ]);
  define(
    Gauge,
    { name: 'instruments', help: 'Listed instruments', labels: ['group', 'quoted'] },
    ({ groups }) =>
      groups.flatMap(({ name: group, listed, quoted }): Sample[] => [
        [{ group, quoted: 'true' }, quoted],
        [{ group, quoted: 'false' }, listed - quoted],
      ]),
  );
}

import { describe, expect, it } from 'vitest';
import { JobLane } from '../src/lanes/job-lane.ts';
import { jobPolicies } from '../src/lanes/job-policies.ts';
import { calibratorSettings } from '../src/settings.ts';

const ok = { status: 'ok', reasons: [], notes: [] };
const NO_VXX = { status: 'unavailable', reasons: ['No VXX options.'] };
const fit = (snapshot, { jointFits = false, vxx = ok } = {}) => ({
  provenance: { snapshot },
  records: { 'smiles:VIX': ok, 'smiles:VXX': vxx },
  jointFits,
});

function setUp(job = 'slv') {
  const state = { time: 1e6, requests: 0, posted: [] };
  const latest = { post: (records) => state.posted.push(records[job]) };
  const policy = jobPolicies(calibratorSettings.parse({}))[job];
  const lane = new JobLane({ latest, now: () => state.time }, policy, () => (state.requests += 1));
  const finish = (snapshot) =>
    lane.onResult({ ...ok, snapshot, inputSeq: 1000 * state.time, fitMs: 0, bodyJson: '{}' });
  const wait = (seconds) => {
    state.time += 1000 * seconds;
    lane.review();
  };
  return { lane, state, finish, wait };
}

describe('the joint calibration', () => {
  it('is requested once for a burst of fits, and never again for an unchanged cache', () => {
    const { lane, state, finish, wait } = setUp();
    for (const snapshot of 'abc') lane.onFit(fit(snapshot));
    finish('c');
    wait(3600);
    expect(state.requests).toBe(1);
    expect(state.posted).toMatchObject([{ snapshot: 'c', status: 'ok' }]);
  });

  it('stands while it still fits, until it is a minute old', () => {
    const { lane, state, finish, wait } = setUp();
    finish('a');
    lane.onFit(fit('b', { jointFits: true }));
    wait(59);
    expect(state.requests).toBe(0);
    wait(2);
    expect(state.requests).toBe(1);
  });

  it('turns stale when it no longer fits and no worker delivers, and then recovers', () => {
    const { lane, state, finish, wait } = setUp();
    finish('a');
    lane.onFit(fit('b'));
    wait(40);
    finish('b');
    expect(state.posted.map(({ snapshot, status }) => `${snapshot} ${status}`)).toEqual([
      ...['a ok', 'a stale', 'b ok'],
    ]);
    expect(state.posted[1].reasons[0]).toContain('worker');
  });

  it('waits five seconds for VXX smiles, saying why, and then goes on with VIX alone', () => {
    const { lane, state, finish, wait } = setUp();
    lane.onFit(fit('a', { vxx: NO_VXX }));
    wait(4);
    expect(state.requests).toBe(0);
    wait(1);
    expect(state.requests).toBe(1);
    finish('a');
    expect(state.posted).toMatchObject([NO_VXX, { status: 'ok', snapshot: 'a' }]);
  });

  it('is stale while the VXX smiles are', () => {
    const { lane, state, finish } = setUp();
    finish('a');
    lane.onFit(fit('a', { vxx: { status: 'stale', reasons: ['VXX is silent.'] } }));
    expect(state.posted).toMatchObject([{ status: 'stale', reasons: ['VXX is silent.'] }]);
  });
});

describe('the comparison models', () => {
  it("are checked once for each later fit of a market at rest, which may bring SPX's", () => {
    const { lane, state, finish, wait } = setUp('models');
    finish('a');
    lane.onFit(fit('a'));
    wait(3600);
    expect(state.requests).toBe(1);
    lane.onFit(fit('a'));
    wait(3600);
    expect(state.requests).toBe(2);
    expect(state.posted).toMatchObject([{ status: 'ok' }]);
  });

  it('wait out their minute while quotes change', () => {
    const { lane, state, finish, wait } = setUp('models');
    finish('a');
    for (const snapshot of 'bbc') lane.onFit(fit(snapshot));
    wait(59);
    expect(state.requests).toBe(0);
  });
});

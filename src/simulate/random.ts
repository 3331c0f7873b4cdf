import type { Flow, Server } from "../network/network.js";

function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

const rotate = (word: number, by: number): number => (word << by) | (word >>> (32 - by));

/** Uniform numbers in (0, 1) from the xoshiro128** generator, whose state is a hash of `key`. */
export function randomStream(key: string): () => number {
  const state = Int32Array.of(1, 2, 3, 4).map((lane) => {
    let hash = scramble(lane);
    for (let i = 0; i < key.length; i++) hash = scramble(hash + key.charCodeAt(i)) + lane;
    return hash;
  });
  return () => {
    const word = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return ((word >>> 0) + 0.5) / 2 ** 32;
  };
}

/**
 * Streams go by name, so that statement order does not matter. Members of a `dependent` group read copies of one
 * stream; a server reads it mirrored, so that it tends to be slow when the group's flows are heavy.
 */
export function streamOf(element: Flow | Server, leaders: ReadonlyMap<number, string>, key: string): () => number {
  if (element.group === undefined) return randomStream(`${key} ${element.kind} ${element.name}`);
  const shared = randomStream(`${key} group ${leaders.get(element.group)}`);
  return element.kind === "flow" ? shared : () => 1 - shared();
}

/** The first name in each `dependent` group. */
export function groupLeaders(elements: readonly (Flow | Server)[]): Map<number, string> {
  const leaders = new Map<number, string>();
  for (const { group, name } of elements) {
    if (group !== undefined && name <= (leaders.get(group) ?? name)) leaders.set(group, name);
  }
  return leaders;
}

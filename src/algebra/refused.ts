/** Thrown from deep inside a derivation that cannot go on. The compiler reports the message as the method's refusal. */
export class Refused extends Error {}

import { constant, interpreter, variable } from "../../src/expr/index.js";
import { parameterValues } from "../../src/network/network.js";
import { randomStream } from "../../src/simulate/random.js";
import { networkOf } from "../simulate/support.js";

/** A model as a file gives it, with its numbers worked out. */
export function modelOf(text, prelude = "") {
  const isServer = text.startsWith("rate_latency");
  const body = isServer ? `server s = ${text}` : `server s = constant(rate: 1)\nflow f = ${text} via s`;
  const network = networkOf(`${prelude}\n${body}`);
  const { process } = isServer ? network.servers[0] : network.flows[0];
  const value = interpreter(parameterValues(network));
  const symbol = variable("theta");

  /** ln E e^(theta A(k)) <= rate k + burst, for theta of either sign. */
  function logMgf(theta) {
    const { rate, burst } = (theta > 0 ? process.arrivals : process.service)(symbol);
    const at = interpreter(parameterValues(network), new Map([[symbol, Math.abs(theta)]]));
    return { rate: Math.sign(theta) * at(rate), burst: at(burst) };
  }

  const sampler = (count, step?) => process.sampler({ value, random: randomStream(text), step }, count);
  return { process, value, logMgf, sampler, mean: value(process.mean), law: value(process.law ?? constant(0)) };
}

export const relativeError = (found, exact) => (found === exact ? 0 : Math.abs(found / exact - 1));

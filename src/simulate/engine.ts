// The network, one slot at a time: data arrives, is served through any number of servers, and what does not fit is dropped.
import type { Draw } from "../models/draws.js";
import { pathTo } from "../network/network.js";
import type { Flow, Server } from "../network/network.js";
import type { Experiment } from "./experiment.js";
import { groupLeaders, streamOf } from "./random.js";
import { arrivalsOf, capacityOf, isMemoryless } from "./sources.js";
import type { Capacity } from "./sources.js";
import { FifoStation, GpsStation, Station } from "./stations.js";
import type { Hops } from "./stations.js";

export class Engine {
  readonly hops: Hops;
  private readonly hopAt = new Map<Server, Map<Flow, number>>();
  /** Where in `sent` each hop's arrivals are. Past the hops, `sent` holds what each flow brings into the network. */
  private readonly feeds: Int32Array;
  private readonly stations: Station[];
  private readonly buffers: Float64Array;
  /** The stations with a buffer, or with a capacity that depends on their past. */
  private readonly watched: number[];
  private readonly busySlots: Float64Array;
  private readonly streams: Draw[];
  private readonly arrivals: Draw[] = [];
  private readonly capacities: Capacity[] = [];

  constructor(
    private readonly experiment: Experiment,
    key: string,
  ) {
    const { servers, flows, order, value } = experiment;
    const count = servers.reduce((total, server) => total + server.flows.length, 0);
    const [backlog, arrived, dropped] = [0, 1, 2].map(() => new Float64Array(count));
    this.hops = { backlog, arrived, dropped, sent: new Float64Array(count + flows.length) };
    let end = 0;
    this.stations = servers.map((server) => {
      const [first, served] = [end, order.get(server) ?? []];
      this.hopAt.set(server, new Map(served.map((flow) => [flow, end++])));
      if (served.length < 2) return new Station(this.hops, first, end);
      const weights = served.map((flow) => value(flow.weight));
      if (server.scheduler === "gps") return new GpsStation(this.hops, first, weights);
      return new (server.scheduler === "fifo" ? FifoStation : Station)(this.hops, first, end);
    });
    this.feeds = new Int32Array(count);
    flows.forEach((flow, i) => {
      for (const [server, before] of flow.previous) {
        if (this.hopAt.has(server)) this.feeds[this.hop(flow, server)] = before ? this.hop(flow, before) : count + i;
      }
    });
    this.buffers = Float64Array.from(servers, (server) => (server.buffer ? value(server.buffer) : Infinity));
    this.watched = servers.flatMap((server, i) => (server.buffer || !server.process.sampler ? [i] : []));
    this.busySlots = new Float64Array(servers.length);
    const elements = [...flows, ...servers];
    const leaders = groupLeaders(elements);
    this.streams = elements.map((element) => streamOf(element, leaders, key));
  }

  private hop(flow: Flow, server: Server): number {
    return this.hopAt.get(server)?.get(flow) ?? -1;
  }

  /** The hops that hold the target's data: for a flow, its path to each end; for a server, all its hops. */
  targetHops(): Int32Array[] {
    const { target, ends } = this.experiment.query;
    if (target.kind === "server") return [Int32Array.from(target.flows, (flow) => this.hop(flow, target))];
    return ends.map((end) => Int32Array.from(pathTo(target, end), (server) => this.hop(target, server)));
  }

  /** Empties the network and starts its sources afresh. */
  restart(burstAtOnce = false): void {
    const { experiment, streams, arrivals, capacities } = this;
    const { flows, servers } = experiment;
    flows.forEach((flow, i) => {
      if (!arrivals[i] || !isMemoryless(flow.process))
        arrivals[i] = arrivalsOf(flow, experiment, streams[i], burstAtOnce);
    });
    servers.forEach((server, i) => {
      if (capacities[i] && isMemoryless(server.process)) return;
      capacities[i] = capacityOf(server, experiment, streams[flows.length + i]);
    });
    this.hops.backlog.fill(0);
    this.busySlots.fill(0);
    // Serving an empty station clears what it remembers.
    for (const station of this.stations) {
      station.capacity = 0;
      station.serve();
    }
  }

  step(): void {
    const { stations, feeds, arrivals, capacities, busySlots } = this;
    const { arrived, sent } = this.hops;
    const count = feeds.length;
    for (let hop = 0; hop < count; hop++) arrived[hop] = sent[hop] = 0;
    for (let i = 0; i < arrivals.length; i++) sent[count + i] = arrivals[i]();
    for (let i = 0; i < stations.length; i++) stations[i].capacity = Math.max(0, capacities[i](busySlots[i]));
    for (let sweep = this.experiment.sweeps; sweep > 0; sweep--) {
      for (let i = 0; i < stations.length; i++) {
        const station = stations[i];
        for (let hop = station.first; hop < station.end; hop++) {
          station.admit(hop, sent[feeds[hop]] - arrived[hop]);
          arrived[hop] = sent[feeds[hop]];
        }
        station.serve();
      }
    }
    for (let k = 0; k < this.watched.length; k++) this.settle(this.watched[k]);
  }

  private settle(i: number): void {
    const station = this.stations[i];
    const total = station.total();
    this.busySlots[i] = total > 0 ? this.busySlots[i] + 1 : 0;
    const buffer = this.buffers[i];
    if (total > buffer) {
      const { scheduler } = this.experiment.servers[i];
      station.drop(total - buffer, scheduler === "fifo" || scheduler === "gps");
    } else {
      for (let hop = station.first; hop < station.end; hop++) this.hops.dropped[hop] = 0;
    }
  }
}

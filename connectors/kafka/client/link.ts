import net from 'node:net';
import tls from 'node:tls';
import type { SASLOptions } from 'kafkajs';
import { SluiceError } from '../../../src/errors.js';
import { Outage } from './faults.js';
import { type Broker, type Connection, createBroker, type Exchange } from './kafkajs.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** How to reach a cluster. It holds secrets, so it goes to the workers and nowhere else. */
export interface Access {
  readonly brokers: readonly Address[];
  readonly ssl: tls.ConnectionOptions | false;
  readonly sasl: SASLOptions | undefined;
}

const CONNECT_MILLIS = 5000;
const REQUEST_MILLIS = 30_000;
/** What a request still gets once the query is stopping. */
const HURRIED_MILLIS = 2000;
const KEEP_ALIVE_MILLIS = 60_000;

export function addressText({ host, port }: Address): string {
  return `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** One authenticated connection, whose requests are answered in order. Once broken, it stays broken. */
export class Link {
  private readonly broker: Broker;
  private readonly connection: Connection;
  private readonly ready: Promise<void>;
  /** How to fail each request under way, and its deadline. */
  private readonly waiting = new Map<(failure: Outage) => void, NodeJS.Timeout>();
  private socket: net.Socket | undefined;
  private failure: Outage | undefined;

  constructor(
    private readonly address: Address,
    { ssl, sasl }: Access,
    private hurried: boolean,
  ) {
    ({ broker: this.broker, connection: this.connection } = createBroker({
      ...address,
      // kafkajs adds a function to it, which could not be sent to a worker.
      sasl: sasl && { ...sasl },
      clientId: 'sluice',
      socketFactory: ({ onConnect }) => this.dial(ssl, onConnect),
      connectionTimeout: REQUEST_MILLIS,
      requestTimeout: REQUEST_MILLIS,
      // Its own check polls ten times a second.
      enforceRequestTimeout: false,
    }));
    this.ready = this.guard(() => this.broker.connect(), CONNECT_MILLIS);
    this.ready.catch(() => this.close());
  }

  get isBroken(): boolean {
    return this.failure !== undefined;
  }

  /** Makes one of kafkajs's requests. */
  async call<Result>(request: (broker: Broker) => Promise<Result>): Promise<Result> {
    await this.ready;
    return this.guard(() => request(this.broker), REQUEST_MILLIS);
  }

  /** Makes one of our own. */
  send<Result>(exchange: Exchange<Result>): Promise<Result> {
    return this.call(({ versions }) => {
      const { apiKey, apiName, apiVersion } = exchange.request;
      const known = versions[apiKey];
      if (known && apiVersion >= known.minVersion && apiVersion <= known.maxVersion)
        return this.connection.send(exchange);
      throw new SluiceError(
        'KAFKA_FAILED',
        `The broker at ${addressText(this.address)} lacks version ${apiVersion} of the ${apiName} request. Use Kafka 2.8 or later.`,
      );
    });
  }

  /** Shortens every deadline from now on. */
  hurry(): void {
    this.hurried = true;
    for (const [reject, timer] of this.waiting) {
      clearTimeout(timer);
      this.waiting.set(reject, this.deadline(HURRIED_MILLIS));
    }
  }

  close(reason: string = 'the connection was closed'): void {
    if (this.failure) return;
    this.failure = new Outage(`${addressText(this.address)}: ${reason}`);
    for (const [reject, timer] of this.waiting) {
      clearTimeout(timer);
      reject(this.failure);
    }
    this.waiting.clear();
    this.connection.requestQueue.destroy();
    // Only an error makes kafkajs clear its timer for connecting.
    this.socket?.destroy(this.failure);
  }

  private dial(ssl: Access['ssl'], onConnect: () => void): net.Socket {
    if (this.failure) throw this.failure;
    const { host, port } = this.address;
    const servername = net.isIP(host) ? undefined : host;
    const socket = ssl
      ? tls.connect({ servername, ...ssl, host, port }, onConnect)
      : net.connect(port, host, onConnect);
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MILLIS);
    socket.on('error', (error: NodeJS.ErrnoException) => this.close(error.message.trim() || error.code));
    socket.on('end', () => this.close('the broker closed the connection'));
    return (this.socket = socket);
  }

  private deadline(millis: number): NodeJS.Timeout {
    return setTimeout(() => this.close(`no answer came in ${millis / 1000} seconds`), millis);
  }

  private async guard<Result>(request: () => Promise<Result>, millis: number): Promise<Result> {
    if (this.failure) throw this.failure;
    let fail: (failure: Outage) => void = () => undefined;
    const broken = new Promise<never>((_, reject) => (fail = reject));
    this.waiting.set(fail, this.deadline(this.hurried ? HURRIED_MILLIS : millis));
    try {
      return await Promise.race([request(), broken]);
    } finally {
      clearTimeout(this.waiting.get(fail));
      this.waiting.delete(fail);
    }
  }
}

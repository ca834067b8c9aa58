// Carries the packets of channels between tasks, on one thread or across two.
import { Observable, type Subscriber } from 'rxjs';
import type { Packet, Port, Reply } from '../operators/channel.js';
import type { Envelope } from './protocol.js';

type Content = Envelope['content'];

/** Keeps what arrives while its one reader is not subscribed. */
class Mailbox {
  private readonly early: Content[] = [];
  private reader: Subscriber<Content> | undefined;

  readonly contents = new Observable<Content>((reader) => {
    this.reader = reader;
    for (const content of this.early.splice(0)) reader.next(content);
    return () => (this.reader = undefined);
  });

  put(content: Content): void {
    if (this.reader) this.reader.next(content);
    else this.early.push(content);
  }
}

export type Transport = (host: number, envelope: Envelope, transfer: readonly ArrayBuffer[]) => void;

export class PostOffice {
  private readonly queries = new Map<number, Map<string, Mailbox>>();
  private lastOpened = 0;

  constructor(
    readonly host: number,
    private readonly transport: Transport,
  ) {}

  /** Queries must be opened in the order of their ids. */
  open(query: number): void {
    this.mailboxesOf(query);
    this.lastOpened = query;
  }

  close(query: number): void {
    this.queries.delete(query);
  }

  /** A peer may send before this host has heard of the query, or after it has closed it. */
  deliver({ query, mailbox, content }: Envelope): void {
    if (query > this.lastOpened || this.queries.has(query)) this.mailbox(query, mailbox).put(content);
  }

  inbox<In extends Content>(query: number, name: string): Observable<In> {
    return this.mailbox(query, name).contents as Observable<In>;
  }

  send(host: number, query: number, mailbox: string, content: Content, transfer: readonly ArrayBuffer[] = []): void {
    const envelope: Envelope = { kind: 'envelope', query, mailbox, content };
    // Delivering later, as between threads, keeps a receiver from running inside its sender.
    if (host === this.host) queueMicrotask(() => this.deliver(envelope));
    else this.transport(host, envelope, transfer);
  }

  senderPort(query: number, channel: string, peer: number): Port<Packet, Reply> {
    return this.port(query, `${channel} replies`, `${channel} packets`, peer);
  }

  receiverPort(query: number, channel: string, peer: number): Port<Reply, Packet> {
    return this.port(query, `${channel} packets`, `${channel} replies`, peer);
  }

  private port<Out extends Content, In extends Content>(
    query: number,
    own: string,
    theirs: string,
    peer: number,
  ): Port<Out, In> {
    return {
      remote: peer !== this.host,
      incoming: this.inbox(query, own),
      post: (content, transfer) => this.send(peer, query, theirs, content, transfer),
    };
  }

  private mailboxesOf(query: number): Map<string, Mailbox> {
    const mailboxes = this.queries.get(query) ?? new Map<string, Mailbox>();
    this.queries.set(query, mailboxes);
    return mailboxes;
  }

  private mailbox(query: number, name: string): Mailbox {
    const mailboxes = this.mailboxesOf(query);
    const mailbox = mailboxes.get(name) ?? new Mailbox();
    mailboxes.set(name, mailbox);
    return mailbox;
  }
}

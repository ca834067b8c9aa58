// Carries the packets of channels between tasks, on one thread or across two.
import { Observable, type Subscriber } from 'rxjs';
import type { Packet, Port, Reply } from '../operators/channel.js';
import type { Envelope } from './protocol.js';

type Content = Envelope['content'];

/** Keeps what arrives until its one reader subscribes. */
class Mailbox {
  private readonly early: Content[] = [];
  private reader: Subscriber<Content> | undefined;

  readonly contents = new Observable<Content>((reader) => {
    this.reader = reader;
    for (const content of this.early.splice(0)) reader.next(content);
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
    const remote = peer !== this.host;
    return {
      remote,
      incoming: this.mailbox(query, own).contents as Observable<In>,
      post: (content, transfer = []) => {
        const envelope: Envelope = { kind: 'envelope', query, mailbox: theirs, content };
        // Delivering later, as between threads, keeps a receiver from running inside its sender.
        if (remote) this.transport(peer, envelope, transfer);
        else queueMicrotask(() => this.deliver(envelope));
      },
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

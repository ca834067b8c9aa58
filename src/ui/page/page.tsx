// The web UI's page. What it shows is chosen by the part of the address after `#`.
import { type ComponentChildren, render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Overview, SessionPage } from '../page-data.js';
import { Schedules, Sessions } from './history.js';
import { Job, Jobs, Stages } from './jobs.js';
import { type Columns, Heading, linkTo, Table, Waiting } from './parts.js';
import { type Polled, usePolled } from './polling.js';
import { Streams } from './streams.js';

type Route = readonly (string | undefined)[];

const SESSION_TABS = ['Jobs', 'Stages', 'Streams', 'Environment'];
const SETTING_COLUMNS: Columns<[string, string]> = {
  Setting: ([key]) => <code>{key}</code>,
  Value: ([, value]) => <code>{value}</code>,
};

function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener('hashchange', () => (setHash(location.hash), scrollTo(0, 0))), []);
  return hash.split('/').slice(1).filter(Boolean);
}

function Tab({ name, href, current }: { name: string; href: string; current: string | undefined }): VNode {
  return (
    <a href={href} aria-current={name.toLowerCase() === current ? 'page' : undefined}>
      {name}
    </a>
  );
}

function Frame(props: {
  overview: Polled<Overview>;
  tab?: string;
  session?: SessionPage;
  children: ComponentChildren;
}): VNode {
  const { overview, tab, session } = props;
  useEffect(() => void (document.title = session ? `${session.name} – Sluice` : 'Sluice'), [session?.name]);
  return (
    <>
      <header>
        <a class="brand" href="#/">
          <img src="icon.svg" alt="" width="22" height="22" />
          Sluice
        </a>
        <nav>
          {overview.data?.history !== undefined &&
            ['Schedules', 'Runs'].map((name) => (
              <Tab key={name} name={name} href={linkTo(name.toLowerCase())} current={tab} />
            ))}
          {session &&
            SESSION_TABS.map((name) => (
              <Tab key={name} name={name} href={linkTo('sessions', session.id, name.toLowerCase())} current={tab} />
            ))}
        </nav>
        {session && <span class="aside end">{session.name}</span>}
      </header>
      {overview.isOffline && (
        <p class="offline" role="status">
          The process has ended or cannot be reached. This is how it was last seen; <code>sluice ui</code> shows
          recorded runs.
        </p>
      )}
      <main>{props.children}</main>
    </>
  );
}

function SessionView({ session, tab, id }: { session: SessionPage; tab: string; id?: string }): VNode {
  if (tab === 'stages') return <Stages session={session} />;
  if (tab === 'streams') return <Streams session={session} id={id} />;
  if (tab !== 'environment') return id === undefined ? <Jobs session={session} /> : <Job session={session} id={id} />;
  return (
    <>
      <Heading title="Environment">Secrets are hidden.</Heading>
      <Table rows={Object.entries(session.settings).sort()} columns={SETTING_COLUMNS} />
    </>
  );
}

function Session({
  overview,
  id,
  route: [given, item],
}: {
  overview: Polled<Overview>;
  id: string;
  route: Route;
}): VNode {
  const polled = usePolled<SessionPage>(`sessions/${id}`);
  const session = polled.data;
  const tab = given ?? (session?.streamCount ? 'streams' : 'jobs');
  return (
    <Frame overview={overview} tab={tab} session={session}>
      {session ? <SessionView session={session} tab={tab} id={item} /> : <Waiting on={polled} />}
    </Frame>
  );
}

function Page(): VNode {
  const [[given, id, ...rest], overview] = [useRoute(), usePolled<Overview>('overview')];
  const { data } = overview;
  const session = given === 'sessions' ? id : data?.live;
  if (session !== undefined) return <Session overview={overview} id={session} route={rest} />;
  const tab = given ?? (data?.schedules.length ? 'schedules' : 'runs');
  return (
    <Frame overview={overview} tab={tab}>
      {!data ? (
        <Waiting on={overview} />
      ) : tab === 'schedules' ? (
        <Schedules overview={data} name={id} />
      ) : (
        <Sessions overview={data} />
      )}
    </Frame>
  );
}

render(<Page />, document.body);

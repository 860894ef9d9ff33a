import {
  AppWindow,
  CloudOff,
  FileDiff,
  FileText,
  GitBranch,
  Inbox as InboxIcon,
  LogOut,
  Users,
  Play,
  type LucideIcon,
} from 'lucide-react'
import { lazy, Suspense, type ReactNode } from 'react'
import { isOpenRun } from '../../model/runs/run.ts'
import type { Session } from '../../model/access-scope.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { pendingInvitation } from '../sync/invitation.ts'
import { Button } from '../components/controls.tsx'
import { useValue } from '../use-value.ts'
import { AppView } from './app-view.tsx'
import { Edits } from './edits.tsx'
import { Clusters } from './inbox/clusters.tsx'
import { Inbox } from './inbox/inbox.tsx'
import { Pending } from './parts/placeholders.tsx'
import { NoticeBar } from './parts/notice-bar.tsx'
import { capitalize, formatCount } from './parts/format.ts'
import { Runs } from './runs/runs.tsx'
import { Join, SignIn } from './sign-in.tsx'
import { useKeys, useResource, useSession, useShell } from './state/hooks.ts'
import { goTo, linkTo, type View } from './state/route.ts'

const Documents = lazy(async () => ({
  default: (await import('./documents/documents.tsx')).Documents,
}))

const ICONS: Record<View, LucideIcon> = {
  app: AppWindow,
  inbox: InboxIcon,
  clusters: Users,
  documents: FileText,
  edits: FileDiff,
  runs: GitBranch,
}

function viewsFor({ scope, runs, isTeam }: Session, hasApp: boolean): View[] {
  const hasFiles = scope === 'owner' && runs === 'checkout'
  const available = {
    app: hasApp,
    inbox: true,
    clusters: isTeam,
    documents: hasFiles,
    edits: hasFiles,
    runs: scope === 'owner' && runs !== 'none',
  }
  return (Object.keys(ICONS) as View[]).filter((it) => available[it])
}

function Workspace(): ReactNode {
  const { project, app, route, live, actions, auth } = useShell()
  const session = useSession()
  const views = viewsFor(session, app !== null)
  const { view: wanted, parts } = useValue(route)
  const view = views.includes(wanted) ? wanted : 'inbox'
  const isOffline = useValue(live.connection) === 'offline'
  const open = useResource('GET /annotations', { status: 'open', limit: 0 })
  const edits = useResource('GET /edits', views.includes('edits') ? {} : null, 'files')
  const runs = useResource('GET /runs', views.includes('runs') ? {} : null)
  const counts: Partial<Record<View, number | undefined>> = {
    inbox: open.value?.total,
    edits: edits.value?.edits.length,
    runs: runs.value?.runs.filter(isOpenRun).length,
  }
  useKeys(Object.fromEntries(views.map((it, index) => [index + 1, () => goTo(it)])))

  return (
    <>
      <header className="top">
        <h1>{session.project === DEFAULT_PROJECT ? project : session.project}</h1>
        <nav aria-label="Views">
          {views.map((it, index) => {
            const Icon = ICONS[it]
            return (
              <a
                key={it}
                href={linkTo(it)}
                aria-current={it === view ? 'page' : undefined}
                title={`${capitalize(it)} (${index + 1})`}
              >
                <Icon />
                <span>{capitalize(it)}</span>
                {Boolean(counts[it]) && <b>{formatCount(counts[it] ?? 0)}</b>}
              </a>
            )
          })}
        </nav>
        <span className="spacer" />
        {isOffline && (
          <output className="offline">
            <CloudOff /> Offline
          </output>
        )}
        {session.isTeam && <Button icon={LogOut} label="Sign out" onPress={auth.signOut} />}
        {views.includes('runs') && (
          <Button
            className="primary"
            icon={Play}
            title="Have the agent apply the open feedback"
            onPress={() => actions.run()}
          >
            Run
          </Button>
        )}
      </header>
      <main>
        {app !== null && (
          <AppView
            home={app}
            isVisible={view === 'app'}
            requestedRoute={view === 'app' ? parts[0] : undefined}
          />
        )}
        {view === 'inbox' && <Inbox id={parts[0]} runs={runs.value?.runs ?? []} />}
        {view === 'clusters' && <Clusters />}
        {view === 'documents' && (
          <Suspense fallback={<Pending />}>
            <Documents path={parts[0]} edits={edits.value?.edits ?? []} />
          </Suspense>
        )}
        {view === 'edits' &&
          (edits.value ? <Edits edits={edits.value.edits} /> : <Pending error={edits.error} />)}
        {view === 'runs' &&
          (runs.value ? (
            <Runs runs={runs.value.runs} parts={parts} />
          ) : (
            <Pending error={runs.error} />
          ))}
      </main>
    </>
  )
}

export function ShellLayout(): ReactNode {
  const { live } = useShell()
  const [connection, session] = [useValue(live.connection), useValue(live.session)]
  function content(): ReactNode {
    if (pendingInvitation()) return <Join />
    if (connection === 'unpaired') return <SignIn />
    if (session) return <Workspace />
    return <Pending error={connection === 'offline' ? 'The server does not answer.' : undefined} />
  }
  return (
    <div className="app shell">
      {content()}
      <NoticeBar />
    </div>
  )
}

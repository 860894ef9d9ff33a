import {
  AppWindow,
  CloudOff,
  FileDiff,
  FileText,
  GitBranch,
  Inbox as InboxIcon,
  KeyRound,
  Play,
  type LucideIcon,
} from 'lucide-react'
import { lazy, Suspense, type ReactNode } from 'react'
import type { Edit } from '../../model/edit.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import { useValue } from '../ui/context.ts'
import { Button } from '../ui/controls.tsx'
import { AppView } from './app-view.tsx'
import { Edits } from './edits.tsx'
import { Inbox } from './inbox/inbox.tsx'
import { Empty, Pending } from './parts/empty.tsx'
import { NoticeBar } from './parts/notice-bar.tsx'
import { capital, count } from './parts/words.ts'
import { Runs } from './runs/runs.tsx'
import { useKeys, useResource, useShell } from './state/hooks.ts'
import { goTo, linkTo, type View } from './state/route.ts'

const Documents = lazy(async () => ({
  default: (await import('./documents/documents.tsx')).Documents,
}))

const ICONS: Record<View, LucideIcon> = {
  app: AppWindow,
  inbox: InboxIcon,
  documents: FileText,
  edits: FileDiff,
  runs: GitBranch,
}

function Workspace(): ReactNode {
  const { project, app, route, live, actions } = useShell()
  const { view, parts } = useValue(route)
  const isOffline = useValue(live.connection) === 'offline'
  const open = useResource<{ total: number }>('/annotations?status=open&limit=0')
  const edits = useResource<{ edits: Edit[] }>('/edits', 'files')
  const runs = useResource<{ runs: Run[] }>('/runs')
  const counts: Partial<Record<View, number | undefined>> = {
    inbox: open.value?.total,
    edits: edits.value?.edits.length,
    runs: runs.value?.runs.filter(isOpenRun).length,
  }
  const views = (Object.keys(ICONS) as View[]).filter((it) => it !== 'app' || app !== null)
  useKeys(Object.fromEntries(views.map((it, index) => [index + 1, () => goTo(it)])))

  return (
    <>
      <header className="top">
        <h1>{project}</h1>
        <nav aria-label="Views">
          {views.map((it, index) => {
            const Icon = ICONS[it]
            return (
              <a
                key={it}
                href={linkTo(it)}
                aria-current={it === view ? 'page' : undefined}
                title={`${capital(it)} (${index + 1})`}
              >
                <Icon />
                <span>{capital(it)}</span>
                {Boolean(counts[it]) && <b>{count(counts[it] ?? 0)}</b>}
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
        <Button
          className="primary"
          icon={Play}
          title="Have the agent apply the open feedback"
          onPress={() => actions.run()}
        >
          Run
        </Button>
      </header>
      <main>
        {app !== null && (
          <AppView
            home={app}
            isShown={view === 'app'}
            wanted={view === 'app' ? parts[0] : undefined}
          />
        )}
        {view === 'inbox' && <Inbox id={parts[0]} runs={runs.value?.runs ?? []} />}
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

export function Frame(): ReactNode {
  const connection = useValue(useShell().live.connection)
  return (
    <div className="app shell">
      {connection === 'unpaired' ? (
        <Empty icon={KeyRound} title="This device is not paired">
          Open the pairing link that the server printed in its terminal, then come back here.
        </Empty>
      ) : (
        <Workspace />
      )}
      <NoticeBar />
    </div>
  )
}

import {
  CircleAlert,
  CircleCheck,
  CircleDot,
  CircleSlash,
  GitBranch,
  LoaderCircle,
} from 'lucide-react'
import type { ReactNode } from 'react'
import { hasFailed, isOpenRun, type Run } from '../../../model/runs/run.ts'
import { Empty, Pending } from '../parts/placeholders.tsx'
import { formatTime } from '../parts/format.ts'
import { useSession } from '../state/hooks.ts'
import { linkTo } from '../state/route.ts'
import { Compare } from './compare.tsx'
import { QueuedRun } from './queued-run.tsx'
import { RunPage } from './run-page.tsx'

function RunStatusIcon({ run }: { run: Run }): ReactNode {
  if (run.status === 'running') return <LoaderCircle className="spinning" aria-label="Running" />
  if (run.status === 'accepted') return <CircleCheck className="good" aria-label="Accepted" />
  if (run.status === 'discarded') return <CircleSlash className="muted" aria-label="Discarded" />
  if (hasFailed(run)) return <CircleAlert className="bad" aria-label="Failed" />
  return <CircleDot className="accent" aria-label="Ready" />
}

export function Runs({ runs, parts: [name, mode] }: { runs: Run[]; parts: string[] }): ReactNode {
  const Page = useSession().runs === 'queue' ? QueuedRun : RunPage
  const selected = name === undefined ? runs.at(-1) : runs.find((run) => run.name === name)
  if (runs.length === 0 && name === undefined) {
    return (
      <Empty icon={GitBranch} title="No runs yet">
        Press Run, and an agent applies the open feedback on a branch of its own. Your files stay as
        they are until you accept.
      </Empty>
    )
  }
  if (selected && isOpenRun(selected) && mode === 'compare')
    return <Compare key={selected.name} run={selected} runs={runs.filter(isOpenRun)} />
  return (
    <section className="sided" aria-label="Runs">
      <nav className="side" aria-label="Runs">
        {runs.toReversed().map((run) => (
          <a
            key={run.name}
            href={linkTo('runs', run.name)}
            aria-current={run === selected ? 'page' : undefined}
          >
            <RunStatusIcon run={run} /> {run.name}{' '}
            <time className="muted">{formatTime(run.createdAt)}</time>
          </a>
        ))}
      </nav>
      {selected ? <Page key={selected.name} run={selected} /> : <Pending />}
    </section>
  )
}

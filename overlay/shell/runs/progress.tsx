import { Circle, LoaderCircle } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import type { Run } from '../../../model/runs/run.ts'
import { formatDuration } from '../parts/format.ts'
import { LogText } from './log.tsx'

function Elapsed({ since }: { since: string }): ReactNode {
  const [now, setNow] = useState(Date.now)
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000)
    return () => clearInterval(timer)
  }, [])
  return formatDuration((now - Date.parse(since)) / 1000)
}

/** Shows a running run's current task with its log, and the tasks still to do. */
export function Progress({ run: { name, progress, reads } }: { run: Run }): ReactNode {
  const { current, next } = progress
  return (
    <section className="box" aria-label="Progress">
      <header>
        <LoaderCircle className="spinning" />
        <h3>{current?.title ?? 'Preparing the worktree'}</h3>
        <span className="spacer" />
        <span className="muted">
          {current?.activity && `${current.activity} · `}
          {current && <Elapsed since={current.startedAt} />}
          {reads > 1 && ` · read ${reads} of 4`}
        </span>
      </header>
      {current && <LogText key={current.id} run={name} id={current.id} />}
      {next.length > 0 && (
        <ol className="plan" aria-label="Still to do">
          {next.map(({ id, title }) => (
            <li key={id}>
              <Circle /> {title}
            </li>
          ))}
        </ol>
      )}
    </section>
  )
}

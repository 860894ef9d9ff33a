import { CircleAlert, CircleCheck, LoaderCircle } from 'lucide-react'
import type { ReactNode } from 'react'
import { countChanges, hasFailed, type Run } from '../../model/run.ts'
import { plural } from '../../model/text.ts'
import type { Actions } from '../actions.ts'
import { ActionButton } from './action-button.tsx'

export function RunCard({ run, actions }: { run: Run; actions: Actions }): ReactNode {
  const changes = countChanges(run)
  if (run.status === 'running') {
    return (
      <section className="card run" aria-label={`Run ${run.name}`}>
        <output>
          <LoaderCircle className="spinning" /> {run.agent} is working
          {run.items.length > 0 && <span className="muted">{run.items.length} finished</span>}
        </output>
      </section>
    )
  }
  const problem = run.error ?? run.items.find(({ outcome }) => outcome === 'failed')?.summary
  return (
    <section className="card run" aria-label={`Run ${run.name}`}>
      <output>
        {hasFailed(run) ? <CircleAlert className="bad" /> : <CircleCheck className="good" />}
        {changes > 0 ? `${plural(changes, 'change')} ready` : 'No changes'}
        <span className="muted">{run.name}</span>
      </output>
      {problem && <p>{problem}</p>}
      {changes > 0 && (
        <p>
          Review with <code>pinloop diff {run.name}</code>
        </p>
      )}
      <footer>
        <ActionButton action={() => actions.closeRun(run.name, 'discard')}>Discard</ActionButton>
        {changes > 0 && (
          <ActionButton className="primary" action={() => actions.closeRun(run.name, 'accept')}>
            Accept
          </ActionButton>
        )}
      </footer>
    </section>
  )
}

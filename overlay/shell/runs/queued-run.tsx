import type { ReactNode } from 'react'
import type { Run } from '../../../model/runs/run.ts'
import { Button } from '../../components/controls.tsx'
import { capitalize } from '../parts/format.ts'
import { useShell } from '../state/hooks.ts'
import { linkTo } from '../state/route.ts'

function stateOf({ status, progress, branch, tip }: Run): ReactNode {
  if (status === 'running')
    return progress.current ? `Working on: ${progress.current.title}` : 'Waiting for a worker.'
  if (!tip) return 'It changed nothing.'
  return (
    <>
      Pushed to <code>{branch}</code>. Review and merge it as any other branch.
    </>
  )
}

/** Shows a run that was queued for a worker. It has no diff: its code is in the git repository, not on this server. */
export function QueuedRun({ run }: { run: Run }): ReactNode {
  const { actions } = useShell()
  const { name, status, error, items } = run
  return (
    <div className="scrolls">
      <div className="column">
        <section className="box">
          <header>
            <h2>{name}</h2>
            <span className="badge">{capitalize(status)}</span>
            <span className="spacer" />
            {status === 'running' && <Button onPress={() => actions.cancel(name)}>Cancel</Button>}
            {status === 'ready' && (
              <Button onPress={() => actions.closeQueued(name, 'discard')}>Discard</Button>
            )}
            {status === 'ready' && run.tip && (
              <Button className="primary" onPress={() => actions.closeQueued(name, 'accept')}>
                Mark as merged
              </Button>
            )}
          </header>
          <p>{stateOf(run)}</p>
          {error && <p className="callout prose">{error}</p>}
        </section>
        {items.map(({ number, id, title, outcome, summary, proof }) => (
          <section key={number} className="box">
            <header>
              <h3>
                <a href={linkTo('inbox', id)}>{title.slice(0, 300)}</a>
              </h3>
              <span className="spacer" />
              {proof && <span className="badge">Proof: {proof.verdict}</span>}
              <span className="badge">{capitalize(outcome)}</span>
            </header>
            <p className="prose">{summary}</p>
          </section>
        ))}
      </div>
    </div>
  )
}

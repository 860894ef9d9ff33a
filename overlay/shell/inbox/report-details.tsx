/** The parts of a thread that are specific to team mode: reporter, cluster, triage and hand-off status. */
import { BadgeCheck, Sparkles } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { plural } from '../../../model/printing.ts'
import type { Cluster } from '../../../model/annotations/cluster-reports.ts'
import type { Reporter } from '../../../model/annotations/reporter.ts'
import type { Triage } from '../../../model/annotations/triage.ts'
import { Button } from '../../components/controls.tsx'
import { capitalize, formatPeople } from '../parts/format.ts'
import { useResource, useSession, useShell } from '../state/hooks.ts'

type ReporterProps = { name: string; reporter: Reporter }

export function ReporterDetails({ name, reporter }: ReporterProps): ReactNode {
  const { actions } = useShell()
  const { scope, isTeam } = useSession()
  const [isConfirming, setConfirming] = useState(false)
  const { id, email, verified } = reporter
  return (
    <div className="inline">
      {name}
      {verified && <BadgeCheck className="good" role="img" aria-label="Verified by the app" />}
      {email && <span className="muted">{email}</span>}
      {scope === 'owner' && isTeam && !isConfirming && (
        <Button className="link" onPress={() => setConfirming(true)}>
          Erase…
        </Button>
      )}
      {isConfirming && (
        <p className="callout inline">
          Erase all that {id === 'anonymous' ? 'any sender with no secret' : 'this person'} wrote,
          with the pictures? This cannot be undone.
          <Button className="danger" onPress={() => actions.erase(id)}>
            Erase
          </Button>
          <Button onPress={() => setConfirming(false)}>Keep</Button>
        </p>
      )}
    </div>
  )
}

type ClusterProps = { id: string; cluster: Cluster; onOpen: (id: string) => void }

export function ClusterDetails({ id, cluster, onOpen }: ClusterProps): ReactNode {
  const { actions } = useShell()
  return (
    <div className="inline">
      <Button className="link" onPress={() => onOpen(cluster.id)}>
        {plural(cluster.reports, 'report')} from {formatPeople(cluster.people)}
      </Button>
      <Button className="link" onPress={() => actions.regroup('split', [id])}>
        Split this off
      </Button>
    </div>
  )
}

export function TriageDetails({ triage }: { triage: Triage }): ReactNode {
  const { agent, category, urgency, reasons, files, css } = triage
  return (
    <section className="box" aria-label="Triage">
      <header>
        <Sparkles className="muted" />
        <h3>A model's opinion</h3>
        <span className="muted">{agent}</span>
        <span className="spacer" />
        <span className="badge">{capitalize(category)}</span>
        <span className="badge" data-badge={/high|critical/.test(urgency) ? 'lost' : undefined}>
          {capitalize(urgency)} urgency
        </span>
      </header>
      <dl className="facts">
        {Object.entries({ Perhaps: reasons, Open: files, Try: css ? [css] : [] }).map(
          ([name, lines]) =>
            lines.length > 0 && [
              <dt key="name">{name}</dt>,
              <dd key="lines" className="prose">
                {lines.join('\n')}
              </dd>,
            ],
        )}
      </dl>
    </section>
  )
}

const STATES = { waiting: 'Waiting', done: 'Sent', failed: 'Failed', unsure: 'It may have arrived' }

export function Deliveries({ id }: { id: string }): ReactNode {
  const { actions } = useShell()
  const { value } = useResource('GET /deliveries', { annotationId: id })
  const rows = value?.destinations.flatMap((name) => {
    const { state, issue, error } = value.deliveries.find((it) => it.destination === name) ?? {}
    if (name === 'triage' && state === 'done') return []
    const canSend = state !== 'done' && (state !== 'waiting' || error)
    return [
      <dt key={name}>{capitalize(name)}</dt>,
      <dd key={`${name} state`} className="inline">
        {issue && /^https?:/.test(issue.url) ? (
          <a href={issue.url} target="_blank" rel="noreferrer">
            Open the issue
          </a>
        ) : (
          state && STATES[state]
        )}
        {canSend && (
          <Button className="link" onPress={() => actions.handOff(id, name)}>
            {state ? 'Try again' : 'Send'}
          </Button>
        )}
        {error && <span className="bad">{error}</span>}
      </dd>,
    ]
  })
  if (!rows?.length) return null
  return (
    <dl className="facts" aria-label="Hand-off">
      {rows}
    </dl>
  )
}

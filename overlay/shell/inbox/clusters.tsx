import { Users } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { plural } from '../../../model/printing.ts'
import { writeStorage } from '../../storage/write-storage.ts'
import { Button } from '../../components/controls.tsx'
import { Empty, Pending } from '../parts/placeholders.tsx'
import { formatPeople, formatSummary, formatTime } from '../parts/format.ts'
import { useResource } from '../state/hooks.ts'
import { linkTo } from '../state/route.ts'
import { FILTERS_KEY } from './filter-bar.tsx'

const PAGE_SIZE = 50

/** Lists clusters (groups of reports about the same thing), those from the most people first. */
export function Clusters(): ReactNode {
  const [offset, setOffset] = useState(0)
  const { value, error } = useResource('GET /clusters', { limit: PAGE_SIZE, offset })
  if (!value) return <Pending error={error} />
  if (value.clusters.length + offset === 0) {
    return (
      <Empty icon={Users} title="No clusters">
        Open reports about the same thing gather here. To make one yourself, select them in the
        inbox and press Merge.
      </Empty>
    )
  }
  return (
    <section className="split" aria-label="Clusters">
      <div className="list-pane">
        <ul className="threads">
          {value.clusters.map(({ id, latest, ...counts }) => (
            <li key={id}>
              <a
                href={linkTo('inbox', latest.id)}
                onClick={() => writeStorage('sessionStorage', FILTERS_KEY, { cluster: id })}
              >
                <strong>{latest.note.slice(0, 300)}</strong>
                <span className="badge">{formatPeople(counts.people)}</span>
                <span className="muted">
                  {formatSummary(plural(counts.reports, 'report'), latest)}
                </span>
                <time className="muted">{formatTime(latest.createdAt)}</time>
              </a>
            </li>
          ))}
        </ul>
        <div className="inline pager">
          {offset > 0 && <Button onPress={() => setOffset(offset - PAGE_SIZE)}>Back</Button>}
          {value.clusters.length === PAGE_SIZE && (
            <Button onPress={() => setOffset(offset + PAGE_SIZE)}>More</Button>
          )}
        </div>
      </div>
    </section>
  )
}

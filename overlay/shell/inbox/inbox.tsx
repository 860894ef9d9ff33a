import {
  ChevronLeft,
  ChevronRight,
  Inbox as InboxIcon,
  MessageSquare,
  SearchX,
  Users,
} from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Annotation } from '../../../model/annotations/annotation.ts'
import type { Run } from '../../../model/runs/run.ts'
import { Button } from '../../components/controls.tsx'
import { useSessionState } from '../../components/use-session-state.ts'
import { Empty, Pending } from '../parts/placeholders.tsx'
import { capitalize, formatCount, formatSummary, formatTime } from '../parts/format.ts'
import type { BulkAction } from '../state/actions.ts'
import { useKeys, useResource, useSession, useShell } from '../state/hooks.ts'
import { goTo, linkTo } from '../state/route.ts'
import { FilterBar, FILTERS_KEY, NO_FILTERS, toQuery, type Filters } from './filter-bar.tsx'
import { StatusBadge, Thread } from './thread.tsx'

/** The server does the filtering and paging, so the inbox stays fast however many annotations there are. */
const PAGE_SIZE = 50
const BULK_ACTIONS: BulkAction[] = ['resolve', 'reopen', 'approve', 'reject', 'delete']

const reveal = (row: Element | null): void => row?.scrollIntoView({ block: 'nearest' })

type RowProps = {
  annotation: Annotation
  isOpen: boolean
  isSelected: boolean
  onToggle: () => void
}

function Row({ annotation, isOpen, isSelected, onToggle }: RowProps): ReactNode {
  const { id, note, artifact, messages, createdAt, reporter, author, cluster } = annotation
  const summary = formatSummary(reporter ? author.name : capitalize(artifact), annotation)
  return (
    <li aria-current={isOpen} ref={isOpen ? reveal : undefined}>
      <input type="checkbox" aria-label={`Select ${id}`} checked={isSelected} onChange={onToggle} />
      <a href={linkTo('inbox', id)}>
        <strong>{note.slice(0, 300)}</strong>
        <StatusBadge annotation={annotation} />
        <span className="muted">{summary}</span>
        <span className="muted meta">
          {cluster &&
            cluster.reports > 1 && [<Users key="icon" aria-label="People" />, cluster.people]}
          {messages.length > 0 && [
            <MessageSquare key="icon" aria-label="Replies" />,
            messages.length,
          ]}
          <time>{formatTime(createdAt)}</time>
        </span>
      </a>
    </li>
  )
}

function OpenThread({ id, onCluster }: { id: string; onCluster: (id: string) => void }): ReactNode {
  const { value, error } = useResource('GET /annotations/:id', { id })
  if (!value || error) return <Pending error={error} />
  return <Thread annotation={value} onCluster={onCluster} />
}

export function Inbox({ id, runs }: { id: string | undefined; runs: Run[] }): ReactNode {
  const { actions } = useShell()
  const { scope } = useSession()
  const [stored, setFilters] = useSessionState<Filters>(FILTERS_KEY)
  const currentFilters = { ...NO_FILTERS, ...stored }
  const [offset, setOffset] = useState(0)
  const [selected, setSelected] = useState<string[] | 'all'>([])
  const filter = toQuery(currentFilters)
  const query = { ...filter, newestFirst: 'true', limit: PAGE_SIZE, offset } as const
  const { value, error } = useResource('GET /annotations', query)
  const { annotations = [], total = 0 } = value ?? {}
  if (value && offset > 0 && offset >= total) setOffset(0)
  const ids = annotations.map((it) => it.id)
  const selectedCount = selected === 'all' ? total : selected.length
  const allowedActions = BULK_ACTIONS.filter(
    (it) => scope === 'owner' || !/approve|delete/.test(it),
  )
  const isSelected = (it: string): boolean => selected === 'all' || selected.includes(it)
  const toggle = (it: string): void => {
    const before = selected === 'all' ? ids : selected
    setSelected(isSelected(it) ? before.filter((other) => other !== it) : [...before, it])
  }
  const step = (by: number): void => {
    const next = ids[Math.max(0, ids.indexOf(id ?? '') + by)]
    if (next) goTo('inbox', next)
  }
  async function apply(action: BulkAction): Promise<void> {
    const updateTimes = annotations.map((it) => it.updatedAt)
    const seen = updateTimes.toSorted().at(-1)
    if (await actions.bulk(action, selected === 'all' ? { filter } : { ids: selected, seen }))
      setSelected([])
  }
  async function regroup(verb: 'merge' | 'split', named: string[]): Promise<void> {
    if (await actions.regroup(verb, named)) setSelected([])
  }
  function refilter(filters: Filters): void {
    setFilters(filters)
    setOffset(0)
    setSelected([])
  }
  const showCluster = (cluster: string): void => refilter({ ...NO_FILTERS, cluster })
  useKeys({
    j: () => step(1),
    k: () => step(-1),
    x: () => id && toggle(id),
    e: () => id && actions.bulk('resolve', { ids: [id] }),
  })

  return (
    <section className="view" aria-label="Inbox">
      <FilterBar filters={currentFilters} runs={runs} onChange={refilter} />
      <div className="split">
        <div className="list-pane">
          <div className="bar">
            <input
              type="checkbox"
              aria-label="Select this page"
              checked={ids.length > 0 && ids.every(isSelected)}
              onChange={() => setSelected(ids.every(isSelected) ? [] : ids)}
            />
            {selectedCount > 0 && <strong>{formatCount(selectedCount)} selected</strong>}
            {selectedCount > 0 && selectedCount < total && (
              <Button className="link" onPress={() => setSelected('all')}>
                Select all {formatCount(total)}
              </Button>
            )}
            <span className="spacer" />
            {selectedCount > 0 ? (
              <>
                {allowedActions.map((action) => (
                  <Button key={action} onPress={() => apply(action)}>
                    {capitalize(action)}
                  </Button>
                ))}
                {selected !== 'all' && selected.length > 1 && (
                  <Button onPress={() => regroup('merge', selected)}>Merge</Button>
                )}
                {selected !== 'all' && currentFilters.cluster && (
                  <Button onPress={() => regroup('split', selected)}>Split off</Button>
                )}
              </>
            ) : (
              <>
                <output className="muted">
                  {total > 0 &&
                    `${formatCount(offset + 1)}–${formatCount(offset + ids.length)} of ${formatCount(total)}`}
                </output>
                <Button
                  icon={ChevronLeft}
                  label="Newer"
                  disabled={offset === 0}
                  onPress={() => setOffset(offset - PAGE_SIZE)}
                />
                <Button
                  icon={ChevronRight}
                  label="Older"
                  disabled={offset + PAGE_SIZE >= total}
                  onPress={() => setOffset(offset + PAGE_SIZE)}
                />
              </>
            )}
          </div>
          {!value && <Pending error={error} />}
          {value &&
            total === 0 &&
            (Object.keys(filter).length > 0 ? (
              <Empty icon={SearchX} title="Nothing matches">
                <Button onPress={() => refilter(NO_FILTERS)}>Clear the filters</Button>
              </Empty>
            ) : (
              <Empty icon={InboxIcon} title="No annotations yet">
                Point at something in the app, or select text in a document.
              </Empty>
            ))}
          <ul className="threads" aria-label="Threads">
            {annotations.map((it) => (
              <Row
                key={it.id}
                annotation={it}
                isOpen={it.id === id}
                isSelected={isSelected(it.id)}
                onToggle={() => toggle(it.id)}
              />
            ))}
          </ul>
        </div>
        {id && <OpenThread key={id} id={id} onCluster={showCluster} />}
      </div>
    </section>
  )
}

import {
  ChevronLeft,
  ChevronRight,
  Inbox as InboxIcon,
  MessageSquare,
  SearchX,
  Users,
} from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Annotation } from '../../../model/annotation.ts'
import { formatPlace } from '../../../model/position.ts'
import type { Run } from '../../../model/run.ts'
import { Button } from '../../ui/controls.tsx'
import { useKept } from '../../ui/kept-text.ts'
import { Empty, Pending } from '../parts/empty.tsx'
import { capital, count, when } from '../parts/words.ts'
import type { BulkAction } from '../state/actions.ts'
import { useKeys, useResource, useSession, useShell, withQuery } from '../state/hooks.ts'
import { goTo, linkTo } from '../state/route.ts'
import { FilterBar, FILTERS_KEY, NO_FILTERS, toQuery, type Filters } from './filter-bar.tsx'
import { StandingBadge, Thread } from './thread.tsx'

/** The server does the filtering and paging, so the inbox stays fast however many annotations there are. */
const PAGE_SIZE = 50
const BULK_ACTIONS: BulkAction[] = ['resolve', 'reopen', 'approve', 'reject', 'delete']

const reveal = (row: Element | null): void => row?.scrollIntoView({ block: 'nearest' })

type RowProps = { annotation: Annotation; isOpen: boolean; isChosen: boolean; onToggle: () => void }

function Row({ annotation, isOpen, isChosen, onToggle }: RowProps): ReactNode {
  const { id, note, artifact, page, messages, createdAt, reporter, author, cluster } = annotation
  const about = [
    ...new Set([reporter ? author.name : capital(artifact), page?.path, formatPlace(annotation)]),
  ].filter(Boolean)
  return (
    <li aria-current={isOpen} ref={isOpen ? reveal : undefined}>
      <input type="checkbox" aria-label={`Select ${id}`} checked={isChosen} onChange={onToggle} />
      <a href={linkTo('inbox', id)}>
        <strong>{note.slice(0, 300)}</strong>
        <StandingBadge annotation={annotation} />
        <span className="muted">{about.join(' · ')}</span>
        <span className="muted meta">
          {cluster &&
            cluster.reports > 1 && [<Users key="icon" aria-label="People" />, cluster.people]}
          {messages.length > 0 && [
            <MessageSquare key="icon" aria-label="Replies" />,
            messages.length,
          ]}
          <time>{when(createdAt)}</time>
        </span>
      </a>
    </li>
  )
}

function OpenThread({ id, onCluster }: { id: string; onCluster: (id: string) => void }): ReactNode {
  const { value, error } = useResource<Annotation>(`/annotations/${encodeURIComponent(id)}`)
  return value && !error ? (
    <Thread annotation={value} onCluster={onCluster} />
  ) : (
    <Pending error={error} />
  )
}

export function Inbox({ id, runs }: { id: string | undefined; runs: Run[] }): ReactNode {
  const { actions } = useShell()
  const { scope } = useSession()
  const [stored, setFilters] = useKept<Filters>(FILTERS_KEY)
  const kept = { ...NO_FILTERS, ...stored }
  const [offset, setOffset] = useState(0)
  const [chosen, setChosen] = useState<string[] | 'all'>([])
  const filter = toQuery(kept)
  const { value, error } = useResource<{ annotations: Annotation[]; total: number }>(
    withQuery('/annotations', { ...filter, newestFirst: true, limit: PAGE_SIZE, offset }),
  )
  const { annotations = [], total = 0 } = value ?? {}
  if (value && offset > 0 && offset >= total) setOffset(0)
  const ids = annotations.map((it) => it.id)
  const chosenCount = chosen === 'all' ? total : chosen.length
  const isChosen = (it: string): boolean => chosen === 'all' || chosen.includes(it)
  const toggle = (it: string): void => {
    const before = chosen === 'all' ? ids : chosen
    setChosen(isChosen(it) ? before.filter((other) => other !== it) : [...before, it])
  }
  const step = (by: number): void => {
    const next = ids[Math.max(0, ids.indexOf(id ?? '') + by)]
    if (next) goTo('inbox', next)
  }
  async function apply(action: BulkAction): Promise<void> {
    const seen = annotations
      .map((it) => it.updatedAt)
      .toSorted()
      .at(-1)
    if (await actions.bulk(action, chosen === 'all' ? { filter } : { ids: chosen, seen }))
      setChosen([])
  }
  async function regroup(verb: 'merge' | 'split', named: string[]): Promise<void> {
    if (await actions.regroup(verb, named)) setChosen([])
  }
  function refilter(filters: Filters): void {
    setFilters(filters)
    setOffset(0)
    setChosen([])
  }
  useKeys({
    j: () => step(1),
    k: () => step(-1),
    x: () => id && toggle(id),
    e: () => id && actions.bulk('resolve', { ids: [id] }),
  })

  return (
    <section className="view" aria-label="Inbox">
      <FilterBar filters={kept} runs={runs} onChange={refilter} />
      <div className="split" data-open={Boolean(id)}>
        <div className="list-pane">
          <div className="bar">
            <input
              type="checkbox"
              aria-label="Select this page"
              checked={ids.length > 0 && ids.every(isChosen)}
              onChange={() => setChosen(ids.every(isChosen) ? [] : ids)}
            />
            {chosenCount > 0 && <strong>{count(chosenCount)} selected</strong>}
            {chosenCount > 0 && chosenCount < total && (
              <Button className="link" onPress={() => setChosen('all')}>
                Select all {count(total)}
              </Button>
            )}
            <span className="spacer" />
            {chosenCount > 0 ? (
              <>
                {BULK_ACTIONS.filter((it) => scope === 'owner' || !/approve|delete/.test(it)).map(
                  (action) => (
                    <Button key={action} onPress={() => apply(action)}>
                      {capital(action)}
                    </Button>
                  ),
                )}
                {chosen !== 'all' && chosen.length > 1 && (
                  <Button onPress={() => regroup('merge', chosen)}>Merge</Button>
                )}
                {chosen !== 'all' && kept.cluster && (
                  <Button onPress={() => regroup('split', chosen)}>Split off</Button>
                )}
              </>
            ) : (
              <>
                <output className="muted">
                  {total > 0 &&
                    `${count(offset + 1)}–${count(offset + ids.length)} of ${count(total)}`}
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
                isChosen={isChosen(it.id)}
                onToggle={() => toggle(it.id)}
              />
            ))}
          </ul>
        </div>
        {id && (
          <OpenThread
            key={id}
            id={id}
            onCluster={(cluster) => refilter({ ...NO_FILTERS, cluster })}
          />
        )}
      </div>
    </section>
  )
}

import { Columns2, ExternalLink } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import { groupBy } from '../../../model/group-by.ts'
import { plural } from '../../../model/printing.ts'
import {
  BY_HAND,
  describeLeftOut,
  isOpenRun,
  openItems,
  type Run,
  type RunItem,
} from '../../../model/runs/run.ts'
import { Button } from '../../components/controls.tsx'
import type { OutputOf } from '../../sync/client.ts'
import { capitalize } from '../parts/format.ts'
import { useKeys, useResource, useShell } from '../state/hooks.ts'
import { goTo } from '../state/route.ts'
import { AskAgain } from './ask-again.tsx'
import { ItemCard, ReviewButtons, type ItemCardData, type ReviewHandlers } from './item-card.tsx'
import { formatCost } from './cost.ts'
import { Progress } from './progress.tsx'

type Changes = OutputOf<'GET /runs/:name/changes'>['changes']

function cardsOf({ items }: Run, changes: Changes): ItemCardData[] {
  const groups = groupBy(items, ({ id }) => id)
  if (!groups.has(BY_HAND) && changes.some(({ id }) => id === BY_HAND)) groups.set(BY_HAND, [])
  return [...groups].map(([id, own]) => ({
    id,
    title: own.at(-1)?.title ?? 'Changes made by hand',
    items: own,
    patches: changes.filter((change) => change.id === id).map(({ patch }) => patch),
  }))
}

export function RunPage({ run }: { run: Run }): ReactNode {
  const { actions } = useShell()
  const { name, status, items, error, remaining, agent } = run
  const [chosen, setChosen] = useState(0)
  const [asking, setAsking] = useState<string[] | null>(null)
  const isBusy = useRef(false)
  const key = `${status} ${items.map(({ commit, state }) => `${commit} ${state}`).join()}`
  const changes = useResource('GET /runs/:name/changes', { name }, { key }).value?.changes ?? []
  const cards = cardsOf(run, changes)
  const isReady = status === 'ready'
  const isOpen = (id: string): boolean =>
    openItems(run).some((it) => it.id === id) ||
    changes.some((it) => it.id === id && it.number === null)

  /** Ignores button presses during a request: a second press would accept or discard what the user has not seen. */
  const unlessBusy = (work: () => Promise<unknown>) => async (): Promise<void> => {
    if (isBusy.current) return
    isBusy.current = true
    await work().finally(() => (isBusy.current = false))
  }
  const handlersFor = (id: string | undefined): ReviewHandlers => ({
    accept:
      isReady && id !== undefined && isOpen(id) && unlessBusy(() => actions.accept(name, [id])),
    discard:
      isReady && id !== undefined && isOpen(id) && unlessBusy(() => actions.discard(name, [id])),
    ask: isReady && id !== undefined && id !== BY_HAND && (() => setAsking([id])),
  })
  const isOpenRoot = (last: RunItem | undefined) => !last?.cause && last?.state === 'open'
  const roots = cards
    .filter((it) => it.id !== BY_HAND && isOpenRoot(it.items.at(-1)))
    .map(({ id }) => id)
  const all: ReviewHandlers = {
    accept: isReady && cards.some(({ id }) => isOpen(id)) && unlessBusy(() => actions.accept(name)),
    discard: isReady && unlessBusy(() => actions.discard(name)),
    ask: isReady && roots.length > 1 && (() => setAsking(roots)),
  }
  const current = handlersFor(cards[chosen]?.id)
  useKeys({
    j: () => setChosen(Math.min(cards.length - 1, chosen + 1)),
    k: () => setChosen(Math.max(0, chosen - 1)),
    a: current.accept,
    d: current.discard,
    r: current.ask,
    A: all.accept,
    D: all.discard,
    R: all.ask,
  })

  /** Opens the tab before starting the preview, since the popup blocker stops a window that opens after an `await`. */
  async function openPreview(): Promise<void> {
    const tab = open('', '_blank')
    const url = await actions.preview(name)
    if (url && tab) Object.assign(tab, { opener: null }).location.replace(url)
    else tab?.close()
  }
  const askAgain = asking && (
    <AskAgain key={String(asking)} run={name} ids={asking} onClose={() => setAsking(null)} />
  )

  return (
    <div className="view">
      <div className="bar">
        <h2>{name}</h2>
        <span className="badge" data-badge={status === 'accepted' ? 'resolved' : undefined}>
          {capitalize(status)}
        </span>
        <span className="muted">{[agent, formatCost(items)].filter(Boolean).join(' · ')}</span>
        <span className="spacer" />
        {isOpenRun(run) && (
          <Button icon={ExternalLink} onPress={openPreview}>
            Preview
          </Button>
        )}
        {isOpenRun(run) && (
          <Button icon={Columns2} onPress={() => goTo('runs', name, 'compare')}>
            Compare
          </Button>
        )}
        {status === 'running' && <Button onPress={() => actions.cancel(name)}>Cancel</Button>}
        <ReviewButtons handlers={all} all />
      </div>
      <div className="scrolls">
        <div className="column">
          {asking && asking.length > 1 && askAgain}
          {isReady && (error ?? remaining > 0) && (
            <p className="callout with-button">
              {error} {remaining > 0 && `${plural(remaining, 'item')} still to do.`}
              {remaining > 0 && <Button onPress={() => actions.run(name)}>Continue</Button>}
            </p>
          )}
          {run.leftOut.length > 0 && <p className="callout">{describeLeftOut(run)}</p>}
          {status === 'running' && <Progress run={run} />}
          {cards.map((card, index) => (
            <ItemCard
              key={card.id}
              run={name}
              card={card}
              isCurrent={isReady && index === chosen}
              handlers={handlersFor(card.id)}
              onChoose={() => setChosen(index)}
            >
              {String(asking) === card.id && askAgain}
            </ItemCard>
          ))}
          {isReady && cards.length > 0 && (
            <p className="muted keys">
              <kbd>J</kbd> <kbd>K</kbd> move · <kbd>A</kbd> accept · <kbd>D</kbd> discard ·{' '}
              <kbd>R</kbd> ask again · with <kbd>Shift</kbd> for all
            </p>
          )}
        </div>
      </div>
    </div>
  )
}

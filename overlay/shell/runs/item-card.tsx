import { CornerDownRight } from 'lucide-react'
import { useEffect, useRef, type ReactNode } from 'react'
import { BY_HAND, editedPathOf, type Outcome, type RunItem } from '../../../model/runs/run.ts'
import { NO_PAGE } from '../../../model/proof/proof.ts'
import { Button } from '../../components/controls.tsx'
import { Diff } from '../diff/diff.tsx'
import { capitalize } from '../parts/format.ts'
import { linkTo } from '../state/route.ts'
import { formatCost } from './cost.ts'
import { Log } from './log.tsx'
import { ProofView } from './proof.tsx'

/** Everything that a run did for one annotation or edit. There are several items if the user asked again. */
export type ItemCardData = { id: string; title: string; items: RunItem[]; patches: string[] }

/** The handlers of the Accept, Discard and Ask again buttons. A handler is false while its action is unavailable. */
export type ReviewHandlers = Record<'accept' | 'discard' | 'ask', (() => unknown) | false>

const OUTCOMES: Record<Outcome, [words: string, badge: string]> = {
  done: ['Done', 'resolved'],
  question: ['Question', 'waiting'],
  conflict: ['Conflict', 'waiting'],
  declined: ['Declined', 'waiting'],
  acknowledged: ['Answered', 'open'],
  failed: ['Failed', 'lost'],
}

const VERDICT_BADGES = {
  changed: 'resolved',
  unchanged: 'waiting',
  unverified: 'open',
  broken: 'lost',
}

function badgesOf({ outcome, state, proof }: RunItem): [string, string][] {
  const proofBadges: [string, string][] =
    proof && proof.reason !== NO_PAGE
      ? [[capitalize(proof.verdict), VERDICT_BADGES[proof.verdict]]]
      : []
  if (outcome !== 'done') return [OUTCOMES[outcome], ...proofBadges]
  if (state === 'open') return proofBadges.length > 0 ? proofBadges : [OUTCOMES.done]
  return [...proofBadges, state === 'accepted' ? ['Accepted', 'resolved'] : ['Discarded', 'open']]
}

type ButtonsProps = { handlers: ReviewHandlers; all?: boolean }

export function ReviewButtons({ handlers, all = false }: ButtonsProps): ReactNode {
  const { accept, discard, ask } = handlers
  const button = (label: string, key: string, onPress: ReviewHandlers['ask'], className?: string) =>
    onPress && (
      <Button
        className={className}
        aria-keyshortcuts={all ? `Shift+${key}` : key}
        title={`${label} (${all ? 'Shift+' : ''}${key})`}
        onPress={onPress}
      >
        {label}
      </Button>
    )
  return (
    <>
      {button(all ? 'Ask all again' : 'Ask again', 'R', ask)}
      {button(all ? 'Discard all' : 'Discard', 'D', discard)}
      {button(all ? 'Accept all' : 'Accept', 'A', accept, all ? 'primary' : undefined)}
    </>
  )
}

type Props = {
  run: string
  card: ItemCardData
  isCurrent: boolean
  handlers: ReviewHandlers
  onChoose: () => void
  children: ReactNode
}

export function ItemCard({ run, card, isCurrent, handlers, onChoose, children }: Props): ReactNode {
  const { id, title, items, patches } = card
  const box = useRef<HTMLElement>(null)
  const last = items.at(-1)
  useEffect(() => {
    if (isCurrent && box.current?.previousElementSibling?.matches('article'))
      box.current.firstElementChild?.scrollIntoView({ block: 'nearest' })
  }, [isCurrent])
  const hasThread = id !== BY_HAND && !editedPathOf(id)
  return (
    <article
      ref={box}
      className="box run-card"
      aria-label={title}
      aria-current={isCurrent}
      data-state={last?.state}
      onPointerDown={onChoose}
      onFocusCapture={onChoose}
    >
      <header>
        {last?.cause && <CornerDownRight className="muted" aria-label="A follow-up" />}
        <h3>{hasThread ? <a href={linkTo('inbox', id)}>{title}</a> : title}</h3>
        {(last ? badgesOf(last) : []).map(([words, badge]) => (
          <span key={words} className="badge" data-badge={badge}>
            {words}
          </span>
        ))}
        <span className="spacer" />
        <ReviewButtons handlers={handlers} />
      </header>
      {children}
      {items.map(({ number, summary }) => (
        <p key={number} className="prose">
          {summary}
        </p>
      ))}
      {last?.proof && <ProofView run={run} proof={last.proof} />}
      {patches.map((patch, index) => (
        <Diff key={index} patch={patch} />
      ))}
      {id !== BY_HAND && (
        <footer>
          {last?.by === 'pinloop' ? 'By Pinloop' : <Log run={run} id={id} />}
          <span className="muted">{formatCost(items)}</span>
        </footer>
      )}
    </article>
  )
}

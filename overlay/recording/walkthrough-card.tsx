/** The UI for recording and reviewing a walkthrough. Loaded on demand when Record is first pressed. */
import { LoaderCircle, Square, Video } from 'lucide-react'
import type { ReactNode } from 'react'
import { clockOf } from '../../model/printing.ts'
import type { Parts } from '../parts.ts'
import { useUi, useValue } from '../ui/context.ts'
import { Button, keepFocus } from '../ui/controls.tsx'
import { ReviewCard } from './review-card.tsx'
import { canFilm } from './tab-video.ts'
import { createWalkthrough, type Rolling, type Walkthrough } from './walkthrough.ts'
import { wordsIn } from './words.ts'

type Props = { walkthrough: Walkthrough }

function RollingCard({
  walkthrough,
  elapsed,
  markers,
  hearing,
  isFilming,
  last,
}: Props & Omit<Rolling, 'name'>): ReactNode {
  const words = wordsIn(useUi().preferences)
  return (
    <div
      className="card run rolling"
      role="toolbar"
      aria-label={words.recording}
      tabIndex={-1}
      onMouseDown={keepFocus}
    >
      <div className="buttons">
        <strong className="clock">{clockOf(elapsed)}</strong>
        <span className="muted spacer">{words.clicks(markers)}</span>
        {canFilm() && (
          <Button
            icon={Video}
            label={words.film}
            aria-pressed={isFilming}
            onPress={() => isFilming || walkthrough.film()}
          />
        )}
        <Button className="primary" icon={Square} onPress={walkthrough.toggle}>
          {words.stop}
        </Button>
      </div>
      <p aria-live="polite">{words[hearing]}</p>
      {last && (
        <span
          key={markers}
          className="number marker"
          style={{ left: `${last.x}px`, top: `${last.y}px` }}
        >
          {markers}
        </span>
      )}
    </div>
  )
}

function WalkthroughCard({ walkthrough }: Props): ReactNode {
  const words = wordsIn(useUi().preferences)
  const stage = useValue(walkthrough)
  switch (stage.name) {
    case 'idle':
      return null
    case 'recording':
      return <RollingCard walkthrough={walkthrough} {...stage} />
    case 'finishing':
      return (
        <div className="card run">
          <output>
            <LoaderCircle className="spinning" /> {words.finishing}
          </output>
        </div>
      )
    case 'stuck':
      return (
        <div className="card run">
          <output>{words.stuck}</output>
          <p>{stage.problem}</p>
          <div className="buttons">
            <Button onPress={() => walkthrough.review(stage.id)}>{words.retry}</Button>
          </div>
        </div>
      )
    case 'reviewing':
      return (
        <ReviewCard
          key={stage.recording.id}
          walkthrough={walkthrough}
          recording={stage.recording}
        />
      )
  }
}

const walkthroughs = new WeakMap<Parts, Walkthrough>()

export async function record(parts: Parts, resumes = false): Promise<void> {
  const walkthrough = walkthroughs.get(parts) ?? createWalkthrough(parts)
  if (!walkthroughs.has(parts))
    parts.cards.set([...parts.cards.get(), () => <WalkthroughCard walkthrough={walkthrough} />])
  walkthroughs.set(parts, walkthrough)
  if (resumes) walkthrough.takeUp()
  else await walkthrough.toggle()
}

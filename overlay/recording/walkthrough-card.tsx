/** The UI for recording and reviewing a walkthrough. Loaded on demand when Record is first pressed. */
import { LoaderCircle, Square, Video } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatClock } from '../../model/printing.ts'
import type { Parts } from '../state/parts.ts'
import { useUi, useValue } from '../components/context.ts'
import { Button, ButtonBar } from '../components/controls.tsx'
import { ReviewCard } from './review-card.tsx'
import { canRecordTab } from './tab-video.ts'
import { createWalkthrough, type RecordingStage, type Walkthrough } from './walkthrough.ts'
import { recordingMessages } from './messages.ts'

type Props = { walkthrough: Walkthrough }

function RecordingCard({ walkthrough, stage }: Props & { stage: RecordingStage }): ReactNode {
  const { elapsed, markers, microphone, isRecordingVideo, last } = stage
  const messages = recordingMessages(useUi().preferences)
  return (
    <ButtonBar className="card run rolling" label={messages.recording}>
      <div className="buttons">
        <strong className="clock">{formatClock(elapsed)}</strong>
        <span className="muted spacer">{messages.clicks(markers)}</span>
        {canRecordTab() && (
          <Button
            icon={Video}
            label={messages.film}
            aria-pressed={isRecordingVideo}
            onPress={() => isRecordingVideo || walkthrough.recordVideo()}
          />
        )}
        <Button className="primary" icon={Square} onPress={walkthrough.toggle}>
          {messages.stop}
        </Button>
      </div>
      <p aria-live="polite">{messages[microphone]}</p>
      {last && (
        <span
          key={markers}
          className="number marker"
          style={{ left: `${last.x}px`, top: `${last.y}px` }}
        >
          {markers}
        </span>
      )}
    </ButtonBar>
  )
}

function WalkthroughCard({ walkthrough }: Props): ReactNode {
  const messages = recordingMessages(useUi().preferences)
  const stage = useValue(walkthrough)
  switch (stage.name) {
    case 'idle':
      return null
    case 'recording':
      return <RecordingCard walkthrough={walkthrough} stage={stage} />
    case 'finishing':
      return (
        <div className="card run">
          <output>
            <LoaderCircle className="spinning" /> {messages.finishing}
          </output>
        </div>
      )
    case 'stuck':
      return (
        <div className="card run">
          <output>{messages.stuck}</output>
          <p>{stage.problem}</p>
          <div className="buttons">
            <Button onPress={() => walkthrough.review(stage.id)}>{messages.retry}</Button>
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

export async function toggleWalkthrough(parts: Parts, resumes = false): Promise<void> {
  const walkthrough = walkthroughs.get(parts) ?? createWalkthrough(parts)
  if (!walkthroughs.has(parts))
    parts.cards.set([...parts.cards.get(), () => <WalkthroughCard walkthrough={walkthrough} />])
  walkthroughs.set(parts, walkthrough)
  if (resumes) walkthrough.resume()
  else await walkthrough.toggle()
}

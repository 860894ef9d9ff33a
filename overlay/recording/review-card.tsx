import { Trash2 } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import { formatClock } from '../../model/printing.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'
import { shorten } from '../../model/text.ts'
import { CardHeader } from '../components/cards.tsx'
import { drawOnCanvas } from '../page/image-files.ts'
import { useUi } from '../components/context.ts'
import { Button, Select } from '../components/controls.tsx'
import { useSessionState } from '../components/use-session-state.ts'
import { formatShortPosition } from '../components/source-label.tsx'
import { unsentProposals, type Correction, type Corrections } from './recording-client.ts'
import type { Walkthrough } from './walkthrough.ts'
import { recordingMessages } from './messages.ts'

/** How many clicks before and after a spoken note are offered as its target. */
const NEIGHBOURS = 10

type Props = { walkthrough: Walkthrough; recording: Recording }

function Thumbnail({ load }: { load: () => Promise<Blob> }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null)
  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some((it) => it.isIntersecting)) return
      observer.disconnect()
      load()
        .then((image) => drawOnCanvas(element, image))
        .catch(debugError)
    })
    observer.observe(element)
    return () => observer.disconnect()
    // The effect needs no dependencies, since the thumbnail's React key changes whenever its picture does.
    // oxlint-disable-next-line react-hooks/exhaustive-deps
  }, [])
  return (
    <span className="thumbnail">
      <canvas ref={canvas} />
    </span>
  )
}

type StepProps = Props & { proposal: Proposal; place: number; onChange: (it: Correction) => void }

function Step({ walkthrough, recording, proposal, place, onChange }: StepProps): ReactNode {
  const { id, markers } = recording
  const { at, note, marker: number } = proposal
  const { t, preferences } = useUi()
  const messages = recordingMessages(preferences)
  const marker = markers.find((it) => it.number === number)
  const middle = markers.filter((it) => it.at < at).length
  const nearby = markers.slice(Math.max(0, middle - NEIGHBOURS), middle + NEIGHBOURS)
  const options = nearby.map(({ number: own, targets: [target] }) => {
    const name = target?.element.text || target?.element.tagName || messages.page
    return [String(own), `${own}. ${shorten(name, 32)}`] as const
  })
  return (
    <li>
      {marker?.image ? (
        <Thumbnail key={number} load={() => walkthrough.picture(id, marker.number)} />
      ) : (
        <span className="thumbnail" />
      )}
      <Select
        label={messages.subject(place)}
        value={String(number ?? '')}
        options={[...options, ['', messages.page]]}
        onChange={(it) => onChange({ note, marker: Number(it) || null })}
      />
      <span className="place">
        {formatClock(at)} {marker?.targets[0] && formatShortPosition(marker.targets[0].source, t)}
      </span>
      <textarea
        rows={1}
        aria-label={messages.note(place)}
        placeholder={messages.noNote}
        value={note}
        onInput={(event) => onChange({ note: event.currentTarget.value, marker: number })}
      />
    </li>
  )
}

export function ReviewCard(props: Props): ReactNode {
  const { walkthrough, recording } = props
  const { t, preferences, toast } = useUi()
  const messages = recordingMessages(preferences)
  const [saved, setSaved] = useSessionState<Corrections>(`review:${recording.id}`)
  const [isConfirming, setConfirming] = useState(false)
  const [corrections, { id, problem }] = [saved ?? {}, recording]
  const steps = unsentProposals(recording, corrections)
  const count = steps.filter(({ note }) => note.trim()).length
  const report = (error: unknown): void =>
    toast({ kind: 'error', title: t('failed'), description: messageOf(error) })
  const remove = () => (isConfirming ? walkthrough.remove(id).catch(report) : setConfirming(true))

  return (
    <div className="card panel steps" role="dialog" aria-label={messages.review}>
      <CardHeader
        title={messages.review}
        closeLabel={messages.later}
        onClose={() => walkthrough.close(id)}
      />
      {problem ? (
        <p className="notice">
          <span>
            {problem} {messages.unheard}
          </span>
          <Button onPress={() => walkthrough.review(id)}>{messages.retry}</Button>
        </p>
      ) : (
        <p className="notice">{steps.length > 0 ? messages.hint : messages.nothing}</p>
      )}
      <ol className="scroller">
        {steps.map((it, index) => (
          <Step
            key={it.key}
            {...props}
            proposal={it}
            place={index + 1}
            onChange={(correction) => setSaved({ ...corrections, [it.key]: correction })}
          />
        ))}
      </ol>
      <footer>
        <Button icon={Trash2} onPress={remove}>
          {isConfirming ? messages.sure : t('delete')}
        </Button>
        <span className="spacer" />
        <Button
          className="primary"
          disabled={count === 0}
          onPress={() => walkthrough.send(recording, corrections).catch(report)}
        >
          {t('send', count)}
        </Button>
      </footer>
    </div>
  )
}

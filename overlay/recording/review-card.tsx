import { Trash2, X } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import { clockOf } from '../../model/printing.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'
import { shorten } from '../../model/text.ts'
import { paint } from '../capture/image-files.ts'
import { useUi } from '../ui/context.ts'
import { Button, Select } from '../ui/controls.tsx'
import { useKept } from '../ui/kept-text.ts'
import { shortPlace } from '../ui/source-label.tsx'
import { unsent, type Correction } from './studio.ts'
import type { Walkthrough } from './walkthrough.ts'
import { wordsIn } from './words.ts'

/** How many clicks before and after a spoken note are offered as its target. */
const NEIGHBOURS = 10

type Props = { walkthrough: Walkthrough; recording: Recording }

function Thumbnail({ load }: { load: () => Promise<Blob> }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null)
  useEffect(() => {
    const shown = canvas.current as HTMLCanvasElement
    const seen = new IntersectionObserver((entries) => {
      if (!entries.some((it) => it.isIntersecting)) return
      seen.disconnect()
      load()
        .then((image) => paint(shown, image))
        .catch(debugError)
    })
    seen.observe(shown)
    return () => seen.disconnect()
    // The effect needs no dependencies, since the thumbnail's React key changes whenever its picture does.
    // oxlint-disable-next-line react-hooks/exhaustive-deps
  }, [])
  return (
    <span className="thumbnail">
      <canvas ref={canvas} />
    </span>
  )
}

function Step({
  walkthrough,
  recording: { id, markers },
  proposal: { at, note, marker: number },
  place,
  onChange,
}: Props & {
  proposal: Proposal
  place: number
  onChange: (correction: Correction) => void
}): ReactNode {
  const { t, preferences } = useUi()
  const words = wordsIn(preferences)
  const marker = markers.find((it) => it.number === number)
  const middle = markers.filter((it) => it.at < at).length
  const options = markers
    .slice(Math.max(0, middle - NEIGHBOURS), middle + NEIGHBOURS)
    .map(
      ({ number: own, targets: [target] }) =>
        [
          String(own),
          `${own}. ${shorten(target?.element.text || target?.element.tagName || words.page, 32)}`,
        ] as const,
    )
  return (
    <li>
      {marker?.image ? (
        <Thumbnail key={number} load={() => walkthrough.picture(id, marker.number)} />
      ) : (
        <span className="thumbnail" />
      )}
      <Select
        label={words.subject(place)}
        value={String(number ?? '')}
        options={[...options, ['', words.page]]}
        onChange={(it) => onChange({ note, marker: Number(it) || null })}
      />
      <span className="place">
        {clockOf(at)} {marker?.targets[0] && shortPlace(marker.targets[0].source, t)}
      </span>
      <textarea
        rows={1}
        aria-label={words.note(place)}
        placeholder={words.noNote}
        value={note}
        onInput={(event) => onChange({ note: event.currentTarget.value, marker: number })}
      />
    </li>
  )
}

export function ReviewCard(props: Props): ReactNode {
  const { walkthrough, recording } = props
  const { t, preferences, toast } = useUi()
  const words = wordsIn(preferences)
  const [kept, setKept] = useKept<Record<string, Correction>>(`review:${recording.id}`)
  const [isSure, setSure] = useState(false)
  const [corrections, { id, problem }] = [kept ?? {}, recording]
  const steps = unsent(recording, corrections)
  const count = steps.filter(({ note }) => note.trim()).length
  const report = (error: unknown): void =>
    toast({ kind: 'error', title: t('failed'), description: messageOf(error) })

  return (
    <div className="card panel steps" role="dialog" aria-label={words.review}>
      <header>
        <strong className="subject">{words.review}</strong>
        <Button icon={X} label={words.later} onPress={() => walkthrough.close(id)} />
      </header>
      {problem ? (
        <p className="notice">
          <span>
            {problem} {words.unheard}
          </span>
          <Button onPress={() => walkthrough.review(id)}>{words.retry}</Button>
        </p>
      ) : (
        <p className="notice">{steps.length > 0 ? words.hint : words.nothing}</p>
      )}
      <ol className="scroller">
        {steps.map((it, index) => (
          <Step
            key={it.key}
            {...props}
            proposal={it}
            place={index + 1}
            onChange={(correction) => setKept({ ...corrections, [it.key]: correction })}
          />
        ))}
      </ol>
      <footer>
        <Button
          icon={Trash2}
          onPress={() => (isSure ? walkthrough.remove(id).catch(report) : setSure(true))}
        >
          {isSure ? words.sure : t('delete')}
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

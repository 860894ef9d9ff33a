import { Check } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Box } from '../../model/annotations/gesture.ts'
import { badgeOf, useUi, useValue } from '../components/context.ts'
import { boxStyle, closesOnEscape } from '../components/controls.tsx'
import { FloatingCard } from '../components/cards.tsx'
import { Thread } from './thread.tsx'

const PIN_SIZE = 24

/** Places a pin with its tip on the element's top right corner, moved as needed to stay on screen. */
function pinBox({ x, y, width, height }: Box, stacked: number): Box {
  const left = Math.min(x + width - 6, Math.max(x, innerWidth - PIN_SIZE - 16))
  const top = Math.max(y - PIN_SIZE + 6, Math.min(4, y + height - PIN_SIZE))
  return { x: left - stacked * (PIN_SIZE + 4), y: top, width: PIN_SIZE, height: PIN_SIZE }
}

export function Pins(): ReactNode {
  const { tracker, view, t, host } = useUi()
  const { thread, panel } = useValue(view)
  const pinsPerCorner = new Map<string, number>()
  // The pins of several notes on one element are placed side by side.
  const placed = useValue(tracker.pins).flatMap((pin) =>
    pin.boxes.map((box, index) => {
      const corner = `${Math.round(box.x + box.width)} ${Math.round(box.y)}`
      pinsPerCorner.set(corner, (pinsPerCorner.get(corner) ?? -1) + 1)
      return { ...pin, box, index, at: pinBox(box, pinsPerCorner.get(corner) ?? 0) }
    }),
  )
  const openPins = placed.filter(({ annotation }) => annotation.id === thread)
  const [first] = openPins

  function close(): void {
    host.root.querySelector<HTMLElement>('.pin[aria-expanded=true]')?.focus({ preventScroll: true })
    view.set({})
  }

  return (
    <>
      {openPins.map(({ box, index }) => (
        <div key={index} className="highlight" style={boxStyle(box)} />
      ))}
      <div className="pins">
        {placed.map(({ annotation, number, index, at }) => (
          <button
            key={`${annotation.id} ${index}`}
            type="button"
            className="pin"
            data-badge={badgeOf(annotation)}
            aria-label={t('pin', number, t(badgeOf(annotation)))}
            aria-expanded={annotation.id === thread}
            title={annotation.note}
            style={{ translate: `${at.x}px ${at.y}px` }}
            onClick={() => view.set(annotation.id === thread ? {} : { thread: annotation.id })}
          >
            {annotation.status === 'resolved' ? <Check /> : number}
          </button>
        ))}
      </div>
      {first && !panel && (
        <FloatingCard
          label={t('annotation')}
          box={first.at}
          side="right"
          {...closesOnEscape(close)}
        >
          <Thread key={thread} annotation={first.annotation} onClose={close} />
        </FloatingCard>
      )}
    </>
  )
}

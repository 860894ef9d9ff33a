import { Check } from 'lucide-react'
import type { ReactNode } from 'react'
import { statusLabel } from '../../model/thread.ts'
import type { Box, Pin } from '../anchor/layout.ts'

const PIN_SIZE = 24

/** The pin's tip touches the element's top right corner, unless the pin would leave the screen. */
export function pinBox({ x, y, width, height }: Box): Box {
  const top = y - PIN_SIZE + 6
  return {
    x: Math.min(x + width - 6, Math.max(x, innerWidth - PIN_SIZE - 16)),
    y: Math.max(top, Math.min(4, y + height - PIN_SIZE)),
    width: PIN_SIZE,
    height: PIN_SIZE,
  }
}

type Props = { pin: Pin; open: boolean; onClick: () => void }

export function PinButton({ pin: { annotation, number, box }, open, onClick }: Props): ReactNode {
  const { x, y } = pinBox(box)
  return (
    <button
      type="button"
      className="pin"
      data-status={annotation.status}
      data-waiting-on={annotation.waitingOn}
      aria-label={`Annotation ${number}: ${statusLabel(annotation)}`}
      aria-expanded={open}
      title={annotation.note}
      style={{ translate: `${x}px ${y}px` }}
      onClick={onClick}
    >
      {annotation.status === 'resolved' ? <Check /> : number}
    </button>
  )
}

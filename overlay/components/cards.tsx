import { X } from 'lucide-react'
import { useLayoutEffect, useRef, type HTMLAttributes, type ReactNode } from 'react'
import type { Box } from '../../model/annotations/gesture.ts'
import { useUi } from './context.ts'
import { Button } from './controls.tsx'

const MARGIN = 8

type Side = 'bottom' | 'right'
type Props = HTMLAttributes<HTMLDivElement> & { label: string; box?: Box | undefined; side?: Side }

/** Places an element on `side` of `box` if it fits, else opposite, else beside it. Without `box`, centres it. */
function positionElement(element: HTMLElement, box: Box | undefined, side: Side): void {
  const gap = box ? MARGIN : 0
  const { offsetWidth: width, offsetHeight: height } = element
  // Use the visual viewport's height, which excludes a phone's on-screen keyboard.
  const room = {
    x: document.documentElement.clientWidth - width - MARGIN,
    y: (visualViewport?.height ?? innerHeight) - height - MARGIN,
  }
  const firstWithin = (max: number, choices: number[]): number | undefined =>
    choices.find((it) => it >= MARGIN && it <= max)
  const fitting = (max: number, choices: number[]): number =>
    firstWithin(max, choices) ?? Math.max(MARGIN, Math.min(max, choices[0] ?? 0))
  const anchor = box ?? { x: room.x / 2, y: room.y / 3, width: 0, height: 0 }
  const belowOrAbove = [anchor.y + anchor.height + gap, anchor.y - height - gap]
  const rightOrLeft = [anchor.x + anchor.width + gap, anchor.x - width - gap]
  const isBeside =
    side === 'right' ||
    (firstWithin(room.y, belowOrAbove) === undefined &&
      firstWithin(room.x, rightOrLeft) !== undefined)
  const left = fitting(room.x, isBeside ? rightOrLeft : [anchor.x])
  const top = fitting(room.y, isBeside ? [anchor.y] : belowOrAbove)
  element.style.translate = `${Math.round(left)}px ${Math.round(top)}px`
}

export function FloatingCard(props: Props): ReactNode {
  const { label, box, side = 'bottom', className = '', ...rest } = props
  const ref = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => {
    const element = ref.current
    if (!element) return undefined
    positionElement(element, box, side)
    const observer = new ResizeObserver(() => positionElement(element, box, side))
    observer.observe(element)
    return () => observer.disconnect()
  })
  const classes = `floating card ${className}`
  return <div ref={ref} className={classes} role="dialog" aria-label={label} {...rest} />
}

type HeaderProps = { title: string; closeLabel?: string; onClose: () => void; children?: ReactNode }

/** A card's title and close button. `children` go between the two. */
export function CardHeader({ title, closeLabel, onClose, children }: HeaderProps): ReactNode {
  const { t } = useUi()
  return (
    <header>
      <strong className="subject">{title}</strong>
      {children}
      <Button icon={X} label={closeLabel ?? t('close')} onPress={onClose} />
    </header>
  )
}

import { useLayoutEffect, useRef, type HTMLAttributes, type ReactNode } from 'react'
import type { Box } from '../../model/annotations/gesture.ts'

const MARGIN = 8

type Side = 'bottom' | 'right'
type Props = HTMLAttributes<HTMLDivElement> & { box: Box | undefined; side: Side; gap: number }

/**
 * Positions an element next to `box`: on the preferred side if it fits, else on the opposite side, else beside the
 * box, and always on screen. Without a box, centres it.
 */
function positionElement(
  element: HTMLElement,
  box: Box | undefined,
  side: Side,
  gap: number,
): void {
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
  const {
    x,
    y,
    width: across,
    height: down,
  } = box ?? { x: room.x / 2, y: room.y / 3, width: 0, height: 0 }
  const belowOrAbove = [y + down + gap, y - height - gap]
  const rightOrLeft = [x + across + gap, x - width - gap]
  const isBeside =
    side === 'right' ||
    (firstWithin(room.y, belowOrAbove) === undefined &&
      firstWithin(room.x, rightOrLeft) !== undefined)
  const left = fitting(room.x, isBeside ? rightOrLeft : [x])
  const top = fitting(room.y, isBeside ? [y] : belowOrAbove)
  element.style.translate = `${Math.round(left)}px ${Math.round(top)}px`
}

export function Floating({ box, side, gap, className = '', ...rest }: Props): ReactNode {
  const ref = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => {
    const element = ref.current
    if (!element) return undefined
    positionElement(element, box, side, gap)
    const observer = new ResizeObserver(() => positionElement(element, box, side, gap))
    observer.observe(element)
    return () => observer.disconnect()
  })
  return <div ref={ref} className={`floating ${className}`} {...rest} />
}

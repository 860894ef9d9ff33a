import { computePosition, flip, offset, shift, type Placement } from '@floating-ui/dom'
import { useLayoutEffect, useRef, type HTMLAttributes, type ReactNode } from 'react'
import type { Box } from '../anchor/layout.ts'

type Props = HTMLAttributes<HTMLDivElement> & { box: Box | null; placement: Placement; gap: number }

/** Sits beside a box of the page, inside the viewport. With no box it stays where it was. */
export function Floating({ box, placement, gap, className = '', ...rest }: Props): ReactNode {
  const ref = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => {
    const element = ref.current
    if (!element || !box) return
    const reference = {
      getBoundingClientRect: () => new DOMRect(box.x, box.y, box.width, box.height),
    }
    const bounds = { padding: 8, boundary: [] }
    const middleware = [offset(gap), flip(bounds), shift({ ...bounds, crossAxis: true })]
    void computePosition(reference, element, { placement, middleware }).then(({ x, y }) => {
      element.style.translate = `${Math.round(x)}px ${Math.round(y)}px`
    })
  })
  return <div ref={ref} className={`floating ${className}`} {...rest} />
}

import type { CSSProperties, ReactNode } from 'react'
import type { Box } from '../../model/annotations/gesture.ts'
import { useUi, useValue } from '../components/context.ts'
import { boxStyle } from '../components/controls.tsx'
import { formatShortPosition } from '../components/source-label.tsx'

/** Places a highlighted element's label above it if there is room. CSS keeps it on screen, which forces no layout. */
function labelStyle({ x, y, height }: Box): CSSProperties {
  const top = y > 32 ? y - 28 : y + height + 4
  return {
    translate: `clamp(8px, ${x}px, 100vw - 100% - 8px) clamp(4px, ${top}px, 100vh - 100% - 4px)`,
  }
}

export function PickerMarks(): ReactNode {
  const { highlights, t } = useUi()
  const { outlines, label, destination, sections = [], others = [] } = useValue(highlights)
  return (
    <>
      {sections.map(({ box, name }, index) => (
        <div key={index} className="section" style={boxStyle(box)}>
          <span>{name}</span>
        </div>
      ))}
      {others.map((box, index) => (
        <div key={index} className="section other" style={boxStyle(box)} />
      ))}
      {outlines.map((box, index) => (
        <div key={index} className="highlight" style={boxStyle(box)} />
      ))}
      {destination && <div className="destination" style={boxStyle(destination)} />}
      {label && outlines[0] && (
        <div className="highlight-label" aria-live="polite" style={labelStyle(outlines[0])}>
          <strong>{label.source?.componentName ?? `<${label.tagName}>`}</strong>
          {label.source && <span>{formatShortPosition(label.source, t)}</span>}
        </div>
      )}
    </>
  )
}

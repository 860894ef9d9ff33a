import type { ReactNode } from 'react'
import { useUi, useValue } from './context.ts'
import { boxStyle } from './controls.tsx'
import { Floating } from './floating.tsx'
import { shortPlace } from './source-label.tsx'

export function PickerMarks(): ReactNode {
  const { marks, t } = useUi()
  const { outlines, label, destination, sections = [] } = useValue(marks)
  return (
    <>
      {sections.map(({ box, name }, index) => (
        <div key={index} className="section" style={boxStyle(box)}>
          <span>{name}</span>
        </div>
      ))}
      {outlines.map((box, index) => (
        <div key={index} className="highlight" style={boxStyle(box)} />
      ))}
      {destination && <div className="destination" style={boxStyle(destination)} />}
      {label && outlines[0] && (
        <Floating
          className="highlight-label"
          aria-live="polite"
          box={outlines[0]}
          side="top"
          gap={4}
        >
          <strong>{label.source?.componentName ?? `<${label.tagName}>`}</strong>
          {label.source && <span>{shortPlace(label.source, t)}</span>}
        </Floating>
      )}
    </>
  )
}

import type { ReactNode } from 'react'
import type { Target } from '../../model/target.ts'
import type { Box } from '../anchor/layout.ts'
import { Floating } from './floating.tsx'
import { SourceLabel } from './source-label.tsx'

export function Highlight({ box, target }: { box: Box; target: Target | undefined }): ReactNode {
  const style = {
    translate: `${box.x}px ${box.y}px`,
    width: `${box.width}px`,
    height: `${box.height}px`,
  }
  return (
    <>
      <div className="highlight" style={style} />
      {target && (
        <Floating className="highlight-label" box={box} placement="top-start" gap={4}>
          <SourceLabel target={target} />
        </Floating>
      )}
    </>
  )
}

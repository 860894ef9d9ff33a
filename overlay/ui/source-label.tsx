import type { ReactNode } from 'react'
import type { Target } from '../../model/target.ts'

/** The component's name and its file. */
export function SourceLabel({ target: { source, element } }: { target: Target }): ReactNode {
  const place =
    source &&
    [source.filePath.split('/').slice(-3).join('/'), source.lineNumber].filter(Boolean).join(':')
  return (
    <span className="source" title={source?.filePath}>
      <strong>{source?.componentName ?? `<${element.tagName}>`}</strong>
      <span>{place ? `${source.exact ? '' : 'near '}${place}` : 'no source found'}</span>
    </span>
  )
}

import type { ReactNode } from 'react'
import { formatPosition } from '../../model/format-position.ts'
import type { Source } from '../../model/source.ts'
import type { Translate } from '../messages/translate.ts'
import { Button } from './controls.tsx'
import { useUi, useValue } from './context.ts'

/** Formats a source position as its last two folders, file name and line. */
export function formatShortPosition(source: Source | null, t: Translate): string {
  if (!source) return t('noSource')
  const file = source.filePath.split('/').slice(-3).join('/')
  const place = [file, source.lineNumber].filter(Boolean).join(':')
  return source.exact ? place : t('near', place)
}

/** Shows a source position. The owner can click it to open the file in their editor. */
export function SourceLink({ source }: { source: Source }): ReactNode {
  const { t, actions, backend, notes } = useUi()
  const { scope } = useValue(notes)
  const place = formatShortPosition(source, t)
  if (!backend.client || scope !== 'owner') return <span className="place">{place}</span>
  const title = t('openInEditor', formatPosition(source))
  return (
    <Button className="place" title={title} onPress={() => actions.openInEditor(source)}>
      {place}
    </Button>
  )
}

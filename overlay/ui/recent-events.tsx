/** Shows an annotation's flight recorder events. Loaded on demand with the first thread that has any. */
import type { ReactNode } from 'react'
import type { Recent } from '../../model/flight/entry.ts'
import { recentLines } from '../../model/flight/format-entries.ts'
import { useUi } from '../components/context.ts'

/** A note's flight recorder events. Open while it awaits approval, so the developer sees what an agent will read. */
export function RecentEvents({ recent, isOpen }: { recent: Recent; isOpen: boolean }): ReactNode {
  return (
    <details open={isOpen}>
      <summary>{useUi().t('recent')}</summary>
      {recentLines(recent, recent.length).map((line, index) => (
        <p key={index} className="muted">
          {line}
        </p>
      ))}
    </details>
  )
}

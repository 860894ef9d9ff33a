/** Loaded with the first thread that has any. */
import type { ReactNode } from 'react'
import type { Recent } from '../../model/flight/entry.ts'
import { recentLines } from '../../model/flight/words.ts'
import { useUi } from './context.ts'

/** Open where they wait for approval, since an agent will read them. */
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

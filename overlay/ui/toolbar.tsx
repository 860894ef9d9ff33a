import { CloudOff, Copy, MousePointerClick, Play } from 'lucide-react'
import type { ReactNode } from 'react'
import { allows } from '../../model/scope.ts'
import type { Actions } from '../actions.ts'
import type { Mirrored } from '../sync/mirror.ts'
import { ActionButton } from './action-button.tsx'

type Props = { mirrored: Mirrored; picking: boolean; onToggle: () => void; actions: Actions }

export function Toolbar({ mirrored, picking, onToggle, actions }: Props): ReactNode {
  const { annotations, connection, runs, scope } = mirrored
  const open = annotations.filter(({ status, approved }) => status === 'open' && approved).length
  return (
    <div className="toolbar" role="toolbar" aria-label="Pinloop">
      <button type="button" aria-pressed={picking} title="Annotate (Alt+A)" onClick={onToggle}>
        <MousePointerClick /> Annotate
      </button>
      {allows(scope, 'review') && (
        <ActionButton title="Copy the open annotations as Markdown" action={actions.collect}>
          <Copy /> Collect{' '}
          {open > 0 && (
            <span className="count" aria-hidden>
              {open}
            </span>
          )}
        </ActionButton>
      )}
      {scope === 'owner' && (
        <ActionButton
          title="Have an agent apply them in a git worktree"
          disabled={runs.some(({ status }) => status === 'running')}
          action={actions.run}
        >
          <Play /> Run
        </ActionButton>
      )}
      {connection === 'offline' && (
        <output className="offline">
          <CloudOff /> Offline
        </output>
      )}
    </div>
  )
}

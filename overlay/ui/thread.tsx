import { CircleCheck, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Annotation } from '../../model/annotation.ts'
import { allows, type Scope } from '../../model/scope.ts'
import { isClosed, needsApproval, statusLabel } from '../../model/thread.ts'
import type { Actions } from '../actions.ts'
import type { Box } from '../anchor/layout.ts'
import { Floating } from './floating.tsx'
import { NoteField } from './note-field.tsx'
import { SourceLabel } from './source-label.tsx'

type Props = {
  annotation: Annotation
  box: Box
  scope: Scope
  actions: Actions
  onClose: () => void
}

export function Thread({ annotation, box, scope, actions, onClose }: Props): ReactNode {
  const { id, note, author, createdAt, messages, targets } = annotation
  return (
    <Floating
      className="card"
      role="dialog"
      aria-label="Annotation"
      box={box}
      placement="right-start"
      gap={8}
      onKeyDown={(event) => {
        if (event.key !== 'Escape') return
        event.preventDefault()
        onClose()
      }}
    >
      <header>
        {targets[0] && <SourceLabel target={targets[0]} />}
        {allows(scope, 'review') && !isClosed(annotation) && (
          <button
            type="button"
            className="icon"
            aria-label="Resolve"
            title="Resolve"
            onClick={() => void actions.mark(id, 'resolve')}
          >
            <CircleCheck />
          </button>
        )}
        <button type="button" className="icon" aria-label="Close" title="Close" onClick={onClose}>
          <X />
        </button>
      </header>
      <ol className="messages">
        {[{ author, body: note, createdAt }, ...messages].map((message) => (
          <li key={message.createdAt + message.author.name}>
            <strong>{message.author.name}</strong>
            <p>{message.body}</p>
          </li>
        ))}
      </ol>
      <div className="state">
        <span
          className="badge"
          data-status={annotation.status}
          data-waiting-on={annotation.waitingOn}
        >
          {statusLabel(annotation)}
        </span>
        {scope === 'owner' && needsApproval(annotation) && (
          <button type="button" onClick={() => void actions.mark(id, 'approve')}>
            Approve for the agent
          </button>
        )}
      </div>
      <NoteField
        label="Reply"
        placeholder="Reply"
        sendLabel="Send reply"
        onSend={(body) => actions.reply(id, body)}
      />
    </Floating>
  )
}

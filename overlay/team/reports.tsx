import { Trash2, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { isQueued } from '../sync/outbox.ts'
import { useUi, useValue } from '../components/context.ts'
import { Button, closesOnEscape } from '../components/controls.tsx'
import { useSessionState } from '../components/use-session-state.ts'
import { NoteField } from '../components/note-field.tsx'
import { useWidgetMessages } from './messages.ts'

function Report({ annotation }: { annotation: Annotation }): ReactNode {
  const { t, actions } = useUi()
  const labels = useWidgetMessages()
  const { id, note, messages, author, status } = annotation
  const [reply, setReply] = useSessionState(`reply:${id}`)
  const standing = isQueued(annotation) ? 'queued' : status
  const nameOf = (name: string): string =>
    name === 'Owner' ? labels.team : name === author.name ? labels.you : name
  return (
    <details className="report" open={messages.at(-1)?.author.name === 'Owner' || undefined}>
      <summary>
        <span className="subject">{note}</span>
        <span className="badge" data-badge={standing}>
          {labels[standing]}
        </span>
      </summary>
      <ol className="messages">
        {[{ author: { name: labels.you }, body: note }, ...messages].map((it, index) => (
          <li key={index}>
            <strong>{nameOf(it.author.name)}</strong>
            <p>{it.body}</p>
          </li>
        ))}
      </ol>
      <footer>
        <span className="spacer" />
        <Button icon={Trash2} label={t('delete')} onPress={() => actions.remove(annotation)} />
      </footer>
      {standing !== 'queued' && (
        <NoteField
          label={t('reply')}
          placeholder={t('reply')}
          sendLabel={t('sendReply')}
          value={reply ?? ''}
          focusKey={null}
          onChange={setReply}
          onSend={async () => (await actions.reply(id, reply ?? '')) && setReply(null)}
        />
      )}
    </details>
  )
}

/** Lists the reports that this reporter sent, newest first. */
export function Reports(): ReactNode {
  const { t, notes, view } = useUi()
  const labels = useWidgetMessages()
  const { annotations, connection } = useValue(notes)
  const close = (): void => view.set({})
  return (
    <div className="card panel" role="dialog" aria-label={labels.yours} {...closesOnEscape(close)}>
      <header>
        <strong className="subject">{labels.yours}</strong>
        {connection === 'offline' && <output className="offline">{t('offline')}</output>}
        <Button icon={X} label={t('close')} onPress={close} />
      </header>
      <div className="scroller">
        {annotations.length === 0 && <p className="empty">{labels.none}</p>}
        {annotations.toReversed().map((it) => (
          <Report key={it.id} annotation={it} />
        ))}
      </div>
    </div>
  )
}

import { Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { CardHeader } from '../components/cards.tsx'
import { isQueued } from '../sync/outbox.ts'
import { useUi, useValue } from '../components/context.ts'
import { Button, closesOnEscape } from '../components/controls.tsx'
import { ReplyField } from '../components/note-field.tsx'
import { useWidgetMessages } from './messages.ts'

function Report({ annotation }: { annotation: Annotation }): ReactNode {
  const { t, actions } = useUi()
  const labels = useWidgetMessages()
  const { id, note, messages, author, status } = annotation
  const badge = isQueued(annotation) ? 'queued' : status
  const nameOf = (name: string): string =>
    name === 'Owner' ? labels.team : name === author.name ? labels.you : name
  return (
    <details className="report" open={messages.at(-1)?.author.name === 'Owner' || undefined}>
      <summary>
        <span className="subject">{note}</span>
        <span className="badge" data-badge={badge}>
          {labels[badge]}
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
      {badge !== 'queued' && (
        <ReplyField id={id} label={t('reply')} sendLabel={t('sendReply')} onReply={actions.reply} />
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
      <CardHeader title={labels.yours} onClose={close}>
        {connection === 'offline' && <output className="offline">{t('offline')}</output>}
      </CardHeader>
      <div className="scroller">
        {annotations.length === 0 && <p className="empty">{labels.none}</p>}
        {annotations.toReversed().map((it) => (
          <Report key={it.id} annotation={it} />
        ))}
      </div>
    </div>
  )
}

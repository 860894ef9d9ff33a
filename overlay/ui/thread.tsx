import {
  ArrowLeft,
  CircleCheck,
  Crosshair,
  Link2,
  Pencil,
  RotateCcw,
  Trash2,
  X,
  Zap,
} from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import type { Annotation, Message } from '../../model/annotations/annotation.ts'
import { hasWrittenText } from '../../model/annotations/gesture-title.ts'
import { allows } from '../../model/access-scope.ts'
import type { Target } from '../../model/annotations/target.ts'
import { isClosed, needsApproval } from '../../model/annotations/thread.ts'
import { isQueued } from '../sync/outbox.ts'
import { badgeOf, canEditSource, useLazy, useUi, useValue } from '../components/context.ts'
import { Button, closesOnEscape } from '../components/controls.tsx'
import { useSessionState } from '../components/use-session-state.ts'
import { Findings, KindSelects } from './note-details.tsx'
import { NoteField, onPastedImage, ReplyField } from '../components/note-field.tsx'
import { Picture } from '../components/picture.tsx'
import { SourceLink, formatShortPosition } from '../components/source-label.tsx'

function MessageItem({ author: { name }, body, createdAt }: Omit<Message, 'approved'>): ReactNode {
  const { t, preferences } = useUi()
  return (
    <li>
      <strong>{name === 'Owner' || name === 'Guest' ? t(name) : name}</strong>{' '}
      <time className="muted">
        {new Date(createdAt).toLocaleString(preferences.get().locale, {
          dateStyle: 'medium',
          timeStyle: 'short',
        })}
      </time>
      <p>{body}</p>
    </li>
  )
}

function SourceStack({ target: { source, sourceStack, element } }: { target: Target }): ReactNode {
  const { t } = useUi()
  return (
    <details>
      <summary>
        <strong>{source?.componentName ?? `<${element.tagName}>`}</strong>{' '}
        <span className="muted">{formatShortPosition(source, t)}</span>
      </summary>
      {sourceStack.map((frame, index) => (
        <div key={index} className="frame">
          {frame.componentName} <SourceLink source={frame} />
        </div>
      ))}
    </details>
  )
}

function SavedPicture({ id, picture }: Pick<Annotation, 'id' | 'picture'>): ReactNode {
  const { actions } = useUi()
  const [image, setImage] = useState<Blob | null>(null)
  useEffect(() => {
    if (picture) void actions.loadPicture(id).then(setImage)
  }, [actions, id, picture])
  async function change(next: Blob | null): Promise<void> {
    if (await actions.setPicture(next, id)) setImage(next)
  }
  return picture && image && <Picture image={image} onChange={change} />
}

type Props = { annotation: Annotation; inPanel?: boolean; onClose: () => void }

export function Thread({ annotation, inPanel, onClose }: Props): ReactNode {
  const ui = useUi()
  const { t, actions, notes, tracker } = ui
  const { scope, me } = useValue(notes)
  const pinStatus = useValue(tracker.pinStatus)
  const { id, note, targets, page, messages, recent } = annotation
  const events = useLazy(Boolean(recent), () => import('./recent-events.tsx'))
  const [rewritten, setRewritten] = useSessionState(`edit:${id}`)
  const badge = badgeOf(annotation, pinStatus)
  const isSaved = !isQueued(annotation)
  const isOwn = !isSaved || !me || me === annotation.reporter?.id
  const isLost = pinStatus.lost.has(id)
  const isGestureAlone = !hasWrittenText(annotation)
  const canApply = isSaved && isGestureAlone && annotation.approved && annotation.status === 'open'
  const approve = () => actions.act(id, { verb: 'approve', seen: annotation.updatedAt })
  const toggleEditing = () => setRewritten(rewritten === null ? note : null)
  const verb = isClosed(annotation) ? 'reopen' : 'resolve'

  return (
    <div
      className="thread"
      data-lost={isLost}
      onPaste={onPastedImage((image) => actions.setPicture(image, id))}
    >
      <header>
        {inPanel && <Button icon={ArrowLeft} label={t('back')} onPress={onClose} />}
        <span className="badge" data-badge={badge}>
          {t(badge)}
        </span>
        <span className="spacer" />
        {inPanel && page && !isLost && (
          <Button icon={Crosshair} label={t('jump')} onPress={() => actions.jump(annotation)} />
        )}
        {isSaved && isOwn && pinStatus.onPage.has(id) && (
          <Button icon={Link2} label={t('link')} onPress={() => actions.startLink(id, false)} />
        )}
        {isSaved && isOwn && <Button icon={Pencil} label={t('edit')} onPress={toggleEditing} />}
        {isOwn && (
          <Button icon={Trash2} label={t('delete')} onPress={() => actions.remove(annotation)} />
        )}
        {isSaved && allows(scope, 'review') && (
          <Button
            icon={verb === 'reopen' ? RotateCcw : CircleCheck}
            label={t(verb)}
            onPress={() => actions.act(id, { verb })}
          />
        )}
        {!inPanel && <Button icon={X} label={t('close')} onPress={onClose} />}
      </header>
      <div className="scroller">
        {isLost && isSaved && isOwn && (
          <p className="notice">
            {t('lostHint')}{' '}
            <Button onPress={() => actions.startLink(id, true)}>{t('reattach')}</Button>
          </p>
        )}
        {targets.map((target, index) => (
          <SourceStack key={index} target={target} />
        ))}
        {recent && events && <events.RecentEvents recent={recent} isOpen={!annotation.approved} />}
        <Findings
          gesture={isGestureAlone && annotation.approved ? null : annotation.gesture}
          targets={targets}
        />
        {rewritten !== null && (
          <div {...closesOnEscape(() => setRewritten(null))}>
            <NoteField
              label={t('editNote')}
              sendLabel={t('save')}
              value={rewritten}
              onChange={setRewritten}
              onSend={async () =>
                (await actions.update(id, { note: rewritten })) && setRewritten(null)
              }
            />
          </div>
        )}
        <ol className="messages">
          {rewritten === null && <MessageItem {...annotation} body={note} />}
          {messages.map((message, index) => (
            <MessageItem key={index} {...message} />
          ))}
        </ol>
        {scope === 'owner' && needsApproval(annotation) && (
          <p className="notice">
            <Button onPress={approve}>{t('approve')}</Button>
          </p>
        )}
        {canApply && canEditSource(ui) && (
          <p className="notice">
            <Button icon={Zap} onPress={() => actions.apply(id)}>
              {t('applyNow')}
            </Button>
          </p>
        )}
        {isSaved && (
          <footer>
            {isOwn && (
              <KindSelects
                category={annotation.category}
                artifact={annotation.artifact}
                onChange={(changes) => actions.update(id, changes)}
              />
            )}
            <span className="spacer" />
            <SavedPicture id={id} picture={annotation.picture} />
          </footer>
        )}
      </div>
      {isSaved && (
        <ReplyField
          id={id}
          label={t('reply')}
          sendLabel={t('sendReply')}
          focusKey={rewritten === null ? id : null}
          onReply={actions.reply}
        />
      )}
    </div>
  )
}

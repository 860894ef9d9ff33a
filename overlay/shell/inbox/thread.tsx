import type { ReactNode } from 'react'
import type { Annotation, Message } from '../../../model/annotation.ts'
import { describeGesture } from '../../../model/gesture-words.ts'
import { formatPlace, formatPosition } from '../../../model/markdown.ts'
import { isClosed, needsApproval, standingOf } from '../../../model/thread.ts'
import { isDocumentArtifact } from '../../../model/vocabulary.ts'
import { Button } from '../../ui/controls.tsx'
import { useKept } from '../../ui/kept-text.ts'
import { NoteField } from '../../ui/note-field.tsx'
import { STANDINGS, when } from '../parts/words.ts'
import { usePicture, useShell } from '../state/hooks.ts'
import { linkTo } from '../state/route.ts'

export function StandingBadge({ annotation }: { annotation: Annotation }): ReactNode {
  const standing = standingOf(annotation)
  return (
    <span className="badge" data-badge={standing}>
      {STANDINGS[standing]}
    </span>
  )
}

function Said({ author, body, createdAt }: Omit<Message, 'approved'>): ReactNode {
  return (
    <li>
      <strong>{author.name === 'Owner' ? 'You' : author.name}</strong>{' '}
      <time className="muted">{when(createdAt)}</time>
      <p className="prose">{body}</p>
    </li>
  )
}

/** The note, its replies, and a field for another. */
export function Conversation({ annotation }: { annotation: Annotation }): ReactNode {
  const { actions } = useShell()
  const { id, note, messages } = annotation
  const [reply, setReply] = useKept(`reply:${id}`)
  return (
    <>
      <ol className="conversation">
        <Said {...annotation} body={note} />
        {messages.map((message, index) => (
          <Said key={index} {...message} />
        ))}
      </ol>
      <NoteField
        label="Reply"
        placeholder="Reply"
        sendLabel="Send the reply"
        focusKey={null}
        value={reply ?? ''}
        onChange={setReply}
        onSend={async () => (await actions.reply(id, reply ?? '')) && setReply(null)}
      />
    </>
  )
}

function Facts({ annotation }: { annotation: Annotation }): ReactNode {
  const { app, actions } = useShell()
  const { page, file, targets, run, cause, artifact, gesture } = annotation
  const link = (href: string | false, text: string): ReactNode =>
    href ? <a href={href}>{text}</a> : text
  const facts: [string, ReactNode][] = [
    ['Page', page && link(app !== null && linkTo('app', page.path), page.path)],
    [
      'File',
      file &&
        link(
          isDocumentArtifact(artifact) && linkTo('documents', file.path),
          formatPlace({ ...annotation, targets: [] }),
        ),
    ],
    ['Text', file?.quote && <q>{file.quote.exact}</q>],
    ...targets.map(({ source, componentPath, element }): [string, ReactNode] => [
      'Element',
      <>
        {componentPath.slice(0, 4).join(' › ') || `<${element.tagName}>`}{' '}
        {source && (
          <Button
            className="link"
            title="Open in the editor"
            onPress={() => actions.openInEditor(source)}
          >
            {formatPosition(source)}
          </Button>
        )}
      </>,
    ]),
    ...(gesture ? [describeGesture(gesture)] : []),
    ['Follows', cause && link(!cause.startsWith('edit:') && linkTo('inbox', cause), cause)],
    ['Run', run && link(linkTo('runs', run), run)],
  ]
  return (
    <dl className="facts">
      {facts.flatMap(([name, value], index) =>
        value ? [<dt key={index}>{name}</dt>, <dd key={-index - 1}>{value}</dd>] : [],
      )}
    </dl>
  )
}

export function Thread({ annotation }: { annotation: Annotation }): ReactNode {
  const { actions } = useShell()
  const { id, picture } = annotation
  const image = usePicture(
    picture && `/annotations/${encodeURIComponent(id)}/picture?of=${encodeURIComponent(picture)}`,
  )
  const own = { ids: [id] }
  return (
    <article className="thread-pane" aria-label="Thread">
      <header>
        <StandingBadge annotation={annotation} />
        <code className="muted">{id}</code>
        <span className="spacer" />
        {needsApproval(annotation) && (
          <Button onPress={() => actions.bulk('approve', own)}>Approve</Button>
        )}
        {isClosed(annotation) ? (
          <Button onPress={() => actions.bulk('reopen', own)}>Reopen</Button>
        ) : (
          <Button onPress={() => actions.bulk('resolve', own)}>Resolve</Button>
        )}
      </header>
      <Facts annotation={annotation} />
      {image && <img src={image} alt="The page when the note was written" />}
      <Conversation annotation={annotation} />
    </article>
  )
}

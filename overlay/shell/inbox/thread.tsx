import type { ReactNode } from 'react'
import type { Annotation, Message } from '../../../model/annotations/annotation.ts'
import { recentLines } from '../../../model/flight/format-entries.ts'
import { describeGesture } from '../../../model/annotations/gesture-description.ts'
import { formatPlace } from '../../../model/annotations/format-place.ts'
import { formatPosition } from '../../../model/format-position.ts'
import {
  isClosed,
  needsApproval,
  displayStatusOf,
  ELSEWHERE,
} from '../../../model/annotations/thread.ts'
import { isDocumentArtifact } from '../../../model/enums.ts'
import { editedPathOf } from '../../../model/runs/run.ts'
import { Button } from '../../components/controls.tsx'
import { ReplyField } from '../../components/note-field.tsx'
import { STATUS_LABELS, formatTime } from '../parts/format.ts'
import { usePicture, useSession, useShell } from '../state/hooks.ts'
import { linkTo } from '../state/route.ts'
import { Deliveries, ReporterDetails, ClusterDetails, TriageDetails } from './report-details.tsx'

export function StatusBadge({ annotation }: { annotation: Annotation }): ReactNode {
  const status = displayStatusOf(annotation)
  return (
    <span className="badge" data-badge={status}>
      {STATUS_LABELS[status]}
    </span>
  )
}

function MessageItem({ author, body, createdAt }: Omit<Message, 'approved'>): ReactNode {
  const { isTeam } = useSession()
  return (
    <li>
      <strong>{author.name === 'Owner' && !isTeam ? 'You' : author.name}</strong>{' '}
      <time className="muted">{formatTime(createdAt)}</time>
      <p className="prose">{body}</p>
    </li>
  )
}

/** Shows a note, its replies, and a field for a new reply. */
export function Conversation({ annotation }: { annotation: Annotation }): ReactNode {
  const { actions } = useShell()
  const { id, note, messages } = annotation
  return (
    <>
      <ol className="conversation">
        <MessageItem {...annotation} body={note} />
        {messages.map((message, index) => (
          <MessageItem key={index} {...message} />
        ))}
      </ol>
      <ReplyField id={id} label="Reply" sendLabel="Send the reply" onReply={actions.reply} />
    </>
  )
}

type Props = { annotation: Annotation; onCluster: (id: string) => void }

function AnnotationDetails({ annotation, onCluster }: Props): ReactNode {
  const { app, actions } = useShell()
  const { scope, runs } = useSession()
  const { page, file, targets, run, cause, artifact, gesture, reporter, cluster, build } =
    annotation
  const link = (href: string | false, text: string): ReactNode =>
    href ? <a href={href}>{text}</a> : text
  const from = reporter && <ReporterDetails name={annotation.author.name} reporter={reporter} />
  const similar = cluster && cluster.reports > 1 && (
    <ClusterDetails id={annotation.id} cluster={cluster} onOpen={onCluster} />
  )
  const fileHref = file && isDocumentArtifact(artifact) ? linkTo('documents', file.path) : false
  const events = annotation.recent && recentLines(annotation.recent, Infinity)
  const facts: [string, ReactNode][] = [
    ['From', from],
    ['Cluster', similar],
    ['Page', page && link(app !== null && linkTo('app', page.path), page.path)],
    ['File', file && link(fileHref, formatPlace({ ...annotation, targets: [] }))],
    ['Text', file?.quote && <q>{file.quote.exact}</q>],
    ...targets.map(({ source, componentPath, element }): [string, ReactNode] => [
      'Element',
      <>
        {componentPath.slice(0, 4).join(' › ') || `<${element.tagName}>`}{' '}
        {source && (scope !== 'owner' || runs !== 'checkout') && (
          <span className="muted">{formatPosition(source)}</span>
        )}
        {source && scope === 'owner' && runs === 'checkout' && (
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
    ['Events', events?.map((line, index) => <div key={index}>{line}</div>)],
    ['Build', build && `${build.commit.slice(0, 7)}${build.dirty ? ', with changes' : ''}`],
    ['Follows', cause && link(!editedPathOf(cause) && linkTo('inbox', cause), cause)],
    ['Run', run && link(scope === 'owner' && run !== ELSEWHERE && linkTo('runs', run), run)],
  ]
  return (
    <dl className="facts">
      {facts.flatMap(([name, value], index) =>
        value ? [<dt key={index}>{name}</dt>, <dd key={-index - 1}>{value}</dd>] : [],
      )}
    </dl>
  )
}

export function Thread({ annotation, onCluster }: Props): ReactNode {
  const { actions } = useShell()
  const { scope } = useSession()
  const { id, picture } = annotation
  // The server ignores the `of` parameter. It only changes the URL, so that a replaced picture is fetched again.
  const pictureRequest = { id, of: picture }
  const image = usePicture('GET /annotations/:id/picture', picture ? pictureRequest : null)
  const own = { ids: [id], seen: annotation.updatedAt }
  return (
    <article className="thread-pane" aria-label="Thread">
      <header>
        <StatusBadge annotation={annotation} />
        <code className="muted">{id}</code>
        <span className="spacer" />
        {scope === 'owner' && needsApproval(annotation) && (
          <Button onPress={() => actions.bulk('approve', own)}>Approve</Button>
        )}
        {isClosed(annotation) ? (
          <Button onPress={() => actions.bulk('reopen', own)}>Reopen</Button>
        ) : (
          <Button onPress={() => actions.bulk('resolve', own)}>Resolve</Button>
        )}
      </header>
      <AnnotationDetails annotation={annotation} onCluster={onCluster} />
      {image && <img src={image} alt="The page when the note was written" />}
      <Conversation annotation={annotation} />
      {annotation.triage && <TriageDetails triage={annotation.triage} />}
      {scope === 'owner' && <Deliveries id={id} />}
    </article>
  )
}

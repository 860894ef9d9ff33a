import { FileDiff } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Edit } from '../../model/edit.ts'
import { isDocumentArtifact } from '../../model/vocabulary.ts'
import { Button } from '../ui/controls.tsx'
import { Diff } from './diff/diff.tsx'
import { Empty } from './parts/empty.tsx'
import { capital } from './parts/words.ts'
import { useShell } from './state/hooks.ts'

/** In each group of edits, the diffs after this many start collapsed. */
const SHOWN_AT_ONCE = 20

function EditCard({ edit, isOpen }: { edit: Edit; isOpen: boolean }): ReactNode {
  const { actions } = useShell()
  const [isAsking, setAsking] = useState(false)
  const { path, oldPath, artifact, change, patch, problem } = edit
  return (
    <article className="box" aria-label={path}>
      <header>
        <h3>{oldPath ? `${oldPath} → ${path}` : path}</h3>
        <span className="badge">{capital(artifact)}</span>
        {change !== 'changed' && <span className="badge">{capital(change)}</span>}
        <span className="spacer" />
        {isAsking ? (
          <>
            <span className="muted">Take this edit out of the file?</span>
            <Button onPress={() => setAsking(false)}>Keep it</Button>
            <Button className="danger" onPress={() => actions.rejectEdit(edit)}>
              Reject the edit
            </Button>
          </>
        ) : (
          <>
            <Button onPress={() => setAsking(true)}>Reject</Button>
            <Button onPress={() => actions.acceptEdit(edit)}>Accept</Button>
          </>
        )}
      </header>
      {problem ? (
        <p className="callout bad">{problem}</p>
      ) : (
        <Diff patch={patch} isOpen={isOpen} isNamed={false} />
      )}
    </article>
  )
}

export function Edits({ edits }: { edits: Edit[] }): ReactNode {
  if (edits.length === 0) {
    return (
      <Empty icon={FileDiff} title="No pending edits">
        Change a file in any editor, and it shows here. A run carries an edit to a document into the
        design and the code.
      </Empty>
    )
  }
  const groups = [
    [
      'Documents',
      'The next run carries these downstream. Accept one that needs nothing more.',
      true,
    ],
    [
      'Code and other files',
      'Everyday work. It starts no run, and the agent is told to keep it.',
      false,
    ],
  ] as const
  return (
    <section className="view scrolls" aria-label="Edits">
      <div className="column">
        {groups.map(([title, hint, isDocuments]) => {
          const own = edits.filter(({ artifact }) => isDocumentArtifact(artifact) === isDocuments)
          return (
            own.length > 0 && [
              <div key={title}>
                <h2>{title}</h2>
                <p className="muted">{hint}</p>
              </div>,
              ...own.map((edit, index) => (
                <EditCard key={edit.path} edit={edit} isOpen={index < SHOWN_AT_ONCE} />
              )),
            ]
          )
        })}
      </div>
    </section>
  )
}

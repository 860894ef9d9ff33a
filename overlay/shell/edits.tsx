import { FileDiff } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Edit } from '../../model/runs/edit.ts'
import { isDocumentArtifact } from '../../model/enums.ts'
import { Button } from '../components/controls.tsx'
import { Diff } from './diff/diff.tsx'
import { Empty } from './parts/placeholders.tsx'
import { capitalize } from './parts/format.ts'
import { useShell } from './state/hooks.ts'

/** In each group of edits, the diffs after this many start collapsed. */
const MAX_EXPANDED = 20

function EditCard({ edit, isOpen }: { edit: Edit; isOpen: boolean }): ReactNode {
  const { actions } = useShell()
  const [isConfirming, setConfirming] = useState(false)
  const { path, oldPath, artifact, change, patch, problem } = edit
  return (
    <article className="box" aria-label={path}>
      <header>
        <h3>{oldPath ? `${oldPath} → ${path}` : path}</h3>
        <span className="badge">{capitalize(artifact)}</span>
        {change !== 'changed' && <span className="badge">{capitalize(change)}</span>}
        <span className="spacer" />
        {isConfirming ? (
          <>
            <span className="muted">Take this edit out of the file?</span>
            <Button onPress={() => setConfirming(false)}>Keep it</Button>
            <Button className="danger" onPress={() => actions.rejectEdit(edit)}>
              Reject the edit
            </Button>
          </>
        ) : (
          <>
            <Button onPress={() => setConfirming(true)}>Reject</Button>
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
                <EditCard key={edit.path} edit={edit} isOpen={index < MAX_EXPANDED} />
              )),
            ]
          )
        })}
      </div>
    </section>
  )
}

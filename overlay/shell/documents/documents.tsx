import { FileText, Pencil } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Edit } from '../../../model/runs/edit.ts'
import { Button } from '../../components/controls.tsx'
import { useSessionState } from '../../components/use-session-state.ts'
import { Empty, Pending } from '../parts/placeholders.tsx'
import { useResource, useShell } from '../state/hooks.ts'
import { linkTo } from '../state/route.ts'
import { Editor, type Draft } from './editor.tsx'
import { Reader } from './reader.tsx'

function Document({ path, isEdited }: { path: string; isEdited: boolean }): ReactNode {
  const { value, error } = useResource('GET /document', { path }, 'files')
  const [draft, setDraft] = useSessionState<Draft>(`shell:document:${path}`)
  return (
    <div className="view">
      <div className="bar">
        <h2>{path}</h2>
        {isEdited && (
          <a className="badge" data-badge="waiting" href={linkTo('edits')}>
            Edited
          </a>
        )}
        <span className="spacer" />
        {value && !draft && (
          <Button icon={Pencil} onPress={() => setDraft({ text: value.text, base: value.text })}>
            Edit
          </Button>
        )}
      </div>
      {draft ? (
        <Editor path={path} draft={draft} onDisk={value?.text} onChange={setDraft} />
      ) : value ? (
        <Reader path={path} text={value.text} />
      ) : (
        <Pending error={error} />
      )}
    </div>
  )
}

export function Documents({ path, edits }: { path: string | undefined; edits: Edit[] }): ReactNode {
  const { actions } = useShell()
  const { value, error } = useResource('GET /documents', {}, 'files')
  if (!value) return <Pending error={error} />
  const openPath = path ?? value.features[0]?.documents[0]
  if (openPath === undefined) {
    return (
      <Empty icon={FileText} title="No documents yet">
        <p>
          A folder with a requirements.md or a design.md shows here. A note about requirements
          starts them too.
        </p>
        <Button onPress={() => actions.saveDocument('requirements.md', '# Requirements\n', null)}>
          Start requirements.md
        </Button>
      </Empty>
    )
  }
  const isEdited = edits.some((edit) => edit.path === openPath)
  return (
    <section className="sided" aria-label="Documents">
      <nav className="side" aria-label="Documents">
        {value.features.map(({ folder, documents }) => [
          <h2 key={folder}>{folder || 'Project'}</h2>,
          ...documents.map((it) => (
            <a
              key={it}
              href={linkTo('documents', it)}
              aria-current={it === openPath ? 'page' : undefined}
            >
              <FileText /> {it.slice((folder && folder.length + 1) || 0)}
            </a>
          )),
        ])}
      </nav>
      <Document key={openPath} path={openPath} isEdited={isEdited} />
    </section>
  )
}

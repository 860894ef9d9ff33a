import { useState, type ReactNode } from 'react'
import type { Target } from '../../model/target.ts'
import type { Actions } from '../actions.ts'
import type { Box } from '../anchor/layout.ts'
import { randomId } from '../sync/client.ts'
import { Floating } from './floating.tsx'
import { NoteField } from './note-field.tsx'
import { SourceLabel } from './source-label.tsx'

type Props = { target: Target; box: Box | null; actions: Actions; onDone: () => void }

export function Composer({ target, box, actions, onDone }: Props): ReactNode {
  const [clientId] = useState(randomId)

  async function save(note: string): Promise<boolean> {
    const saved = await actions.save(note, target, clientId)
    if (saved) onDone()
    return saved
  }

  return (
    <Floating
      className="card"
      role="dialog"
      aria-label="New annotation"
      box={box}
      placement="bottom-start"
      gap={8}
    >
      <header>
        <SourceLabel target={target} />
      </header>
      <NoteField label="Note" placeholder="What should change?" sendLabel="Save" onSend={save} />
    </Floating>
  )
}

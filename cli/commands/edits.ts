import { relative, resolve } from 'node:path'
import type { Edit } from '../../model/runs/edit.ts'
import { PinloopError } from '../../model/error.ts'
import * as operations from '../../server/operations/edits.ts'
import type { Context } from '../../server/operations/operation.ts'
import { toProjectPath } from '../../project/system/layout.ts'
import { confirm } from '../terminal/confirm.ts'
import { brief, formatEdit, formatEdits } from '../terminal/format.ts'
import type { Handler } from './handler.ts'

/** Finds the pending edit for a path that is relative to the working directory, or else to the project root. */
async function editAt(context: Context, argument: string): Promise<Pick<Edit, 'path'> | Edit> {
  const { layout } = context.project
  const { edits } = await operations.listEdits.invoke(context, {})
  const paths = [layout.start, layout.root].map((from) =>
    toProjectPath(layout, resolve(from, argument)),
  )
  const found = paths.flatMap((wanted) =>
    edits.filter(({ path, oldPath }) => [path, oldPath].includes(wanted)),
  )
  return found[0] ?? { path: argument }
}

export const list: Handler<{ patch?: boolean }> = async (context, { patch }) => {
  const { edits: value } = await operations.listEdits.invoke(context, {})
  const text = patch ? value.map(formatEdit).join('\n\n') : formatEdits(value)
  return { value, text: value.length > 0 ? text : 'No pending edits.' }
}

export const accept: Handler<{ path: string }> = async (context, { path }) => {
  const value = await operations.acceptEdit.invoke(context, await editAt(context, path))
  return { value, text: `Accepted the edit to ${brief(value.path, 200)}.` }
}

export const reject: Handler<{ path: string; yes?: boolean }> = async (context, { path, yes }) => {
  const edit = await editAt(context, path)
  const name = brief(edit.path, 200)
  if (!yes && 'patch' in edit) {
    console.error(formatEdit(edit))
    if (!(await confirm(`Take this edit out of ${name}?`)))
      throw new PinloopError(
        'failed',
        `The edit to ${name} stays. To reject it without being asked, add --yes.`,
      )
  }
  const value = await operations.rejectEdit.invoke(context, edit)
  const patch = brief(relative(process.cwd(), value.savedPatch), 1000)
  return {
    value,
    text: `Rejected the edit to ${name}. Undo that with: pinloop import ${/[^\w./-]/.test(patch) ? JSON.stringify(patch) : patch}`,
  }
}

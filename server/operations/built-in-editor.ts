/** The built-in editor's operations. The editor and its parsers are imported on first use. */
import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { isChangeGesture } from '../../model/annotations/gesture-title.ts'
import { gestureSchema } from '../../model/annotations/gesture.ts'
import { editPreviewSchema } from '../../model/annotations/origins.ts'
import { appliedSchema } from '../../model/outputs/feedback.ts'
import { MAIN_PROPERTIES, styleTokenSchema } from '../../model/styles/properties.ts'
import { targetSchema } from '../../model/annotations/target.ts'
import { defineOperation } from './operation.ts'

const editor = () => import('../../runner/editor/built-in-editor.ts')

export const applyGesture = defineOperation({
  route: 'POST /annotations/:id/apply',
  summary: "Write a gesture's change into the checkout, with no run and no agent.",
  scope: 'owner',
  input: z.object({ id: z.string() }),
  output: appliedSchema,
  perform: async ({ project }, { id }) =>
    (await import('../../runner/review/apply.ts')).applyAnnotation(project, id),
})

export const previewGesture = defineOperation({
  route: 'POST /gestures/preview',
  summary: 'Report what the built-in editor would write for a gesture, and what else it affects.',
  scope: 'owner',
  input: z.object({ target: targetSchema, gesture: gestureSchema }),
  output: editPreviewSchema,
  async perform({ project }, { target, gesture }) {
    if (!isChangeGesture(gesture))
      throw new PinloopError('invalid', `A "${gesture.kind}" gesture changes nothing.`)
    // Preloads the code of "Apply now", which often follows a preview within a second.
    const [{ previewEdit }] = await Promise.all([editor(), import('../../runner/review/apply.ts')])
    return previewEdit(project.layout.root, target, gesture)
  },
})

export const listStyleTokens = defineOperation({
  route: 'POST /gestures/tokens',
  summary: "List the project's named style values for a target.",
  scope: 'owner',
  input: z.object({ target: targetSchema }),
  output: z.object({ tokens: z.partialRecord(z.enum(MAIN_PROPERTIES), z.array(styleTokenSchema)) }),
  perform: async ({ project }, { target }) => ({
    tokens: await (await editor()).styleTokensFor(project.layout.root, target),
  }),
})

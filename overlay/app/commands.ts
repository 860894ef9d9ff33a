import { messageOf, PinloopError } from '../../model/error.ts'
import { subjectOfSelection } from '../pick/gestures.ts'
import type { Parts } from '../state/parts.ts'
import { createDraft } from '../pick/create-draft.ts'
import type { Commands } from '../public-api.ts'
import { collect, exportJson, listAnnotations } from '../actions/collect.ts'
import { checkText, saveDraft, submit } from '../actions/writing.ts'

/** Starts picking elements. If text is already selected in the page, starts a note on that text instead. */
export function startPicking({ picker, annotatedPage, preferences, view, emit, t }: Parts): void {
  preferences.hide(false)
  annotatedPage.refresh()
  const doc = annotatedPage.document()
  if (annotatedPage.isCrossOrigin.get())
    emit('error', new PinloopError('not-ready', t('crossOrigin')))
  if (!doc || picker.get().name !== 'idle') return
  view.set({})
  const selected = subjectOfSelection(doc)
  picker.start()
  if (selected) picker.write(selected)
}

const agentTools = () => import('../agent/page-tools.ts')

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json.replace(/^\ufeff/, ''))
  } catch (error) {
    throw new PinloopError('invalid', `The file is not valid JSON: ${messageOf(error)}`)
  }
}

export function createCommands(parts: Parts): Commands {
  const { picker, notes, annotatedPage, tracker, backend } = parts
  return {
    open: async () => startPicking(parts),
    close: async () => picker.enter({ name: 'idle' }),
    async add(note, { elements, ...details } = {}) {
      if (!elements) picker.edit({ note, ...details })
      const picked = elements ? undefined : await saveDraft(parts)
      if (picked) return picked
      const draft = createDraft({ elements: elements ?? [] }, annotatedPage.document() ?? document)
      return submit(parts, { ...draft, ...details, note }, elements ?? [], Promise.resolve(null))
    },
    list: () => listAnnotations(parts),
    reply: async (id, body) => notes.act(id, { verb: 'reply', body: checkText(parts, body) }),
    async update(id, { note, category, artifact }) {
      const checked = note === undefined ? undefined : checkText(parts, note)
      return notes.act(id, { verb: 'update', note: checked, category, artifact })
    },
    resolve: (id) => notes.act(id, { verb: 'resolve' }),
    reopen: (id) => notes.act(id, { verb: 'reopen' }),
    async remove(id) {
      await notes.act(id, { verb: 'delete' })
    },
    collect: () => collect(parts),
    async locate(id) {
      const annotation = (await listAnnotations(parts)).find((it) => it.id === id)
      if (!annotation) throw new PinloopError('not-found', `There is no annotation "${id}".`)
      return tracker.elementsOf(annotation)
    },
    exportJson: () => exportJson(parts),
    importJson: async (json) => backend.import(parseJson(json)),
    tools: async () => (await agentTools()).pageToolDefinitions(),
    callTool: async (name, input) => (await agentTools()).callTool(parts, name, input),
  }
}

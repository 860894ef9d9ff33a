import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { Source } from '../../model/source.ts'
import type { UiActions } from '../components/ui-action-types.ts'
import { download } from '../page/download.ts'
import { writeStorage } from '../storage/write-storage.ts'
import { normalizeImage, toDataUrl } from '../page/image-files.ts'
import type { MessageKey } from '../messages/translate.ts'
import { goTo } from '../page/page-url.ts'
import type { Parts } from '../state/parts.ts'
import type { Commands } from '../public-api.ts'
import type { AnnotationAction } from '../sync/backend.ts'
import { isQueued } from '../sync/outbox.ts'
import { applyDraft, applyNote } from '../actions/apply.ts'
import { linkElement, saveDraft } from '../actions/writing.ts'

export function createUiActions(parts: Parts, commands: Commands): UiActions {
  const { notes, backend, tracker, annotatedPage, picker, picture, view, toast, t, emit } = parts

  function guarded<Args extends unknown[]>(
    work: (...args: Args) => unknown,
    failure: MessageKey = 'failed',
  ) {
    return async (...args: Args): Promise<boolean> => {
      try {
        await work(...args)
        return true
      } catch (error) {
        toast({ kind: 'error', title: t(failure), description: messageOf(error) })
        emit('error', error as Error)
        return false
      }
    }
  }

  const withUndo = (title: string, onClick: () => void) =>
    ({ kind: 'message', title, action: { label: t('undo'), onClick } }) as const

  async function remove(annotation: Annotation): Promise<void> {
    const { id } = annotation
    let undo = (): Promise<unknown> => notes.act(id, { verb: 'restore' })
    if (isQueued(annotation)) undo = await notes.outbox.withdraw(id)
    else await commands.remove(id)
    view.set({ ...view.get(), thread: undefined })
    toast(withUndo(t('deleted'), () => void guarded(undo)()))
  }

  function jump(annotation: Annotation): void {
    const [doc, { id, page }] = [annotatedPage.document(), annotation]
    const element = tracker.elementsOf(annotation).find(Boolean)
    element?.scrollIntoView({ block: 'center', inline: 'nearest' })
    view.set({ thread: id, panel: element ? undefined : 'list' })
    if (!doc || !page || tracker.pinStatus.get().onPage.has(id)) return
    writeStorage('sessionStorage', 'jump', id)
    goTo(doc, page.path)
  }

  async function setPicture(image: Blob | null, id?: string): Promise<void> {
    const blob = image && (await normalizeImage(image))
    if (id) await notes.act(id, { verb: 'picture', data: blob && (await toDataUrl(blob)) })
    else picture.replace(blob)
  }

  const send = async (): Promise<unknown> => backend.client?.call('POST /send', {})
  const versions = () => import('../actions/versions.ts')

  return {
    jump,
    save: guarded(() => saveDraft(parts), 'notSaved'),
    applyNow: guarded(() => applyDraft(parts), 'notApplied'),
    apply: guarded((id: string) => applyNote(parts, id), 'notApplied'),
    reply: guarded(commands.reply),
    update: guarded(commands.update),
    act: guarded((id: string, act: AnnotationAction) => notes.act(id, act)),
    remove: guarded(remove),
    setPicture: guarded(setPicture),
    loadPicture: (id: string) =>
      backend.picture(id).catch((error: unknown) => debugError(error) ?? null),
    collect: guarded(commands.collect),
    hideToolbar(): void {
      picker.stop()
      parts.preferences.hide(true)
      const title = t('toolbarHidden', parts.preferences.get().hotkeyText)
      toast(withUndo(title, () => parts.preferences.hide(false)))
    },
    startLink(id: string, replace: boolean): void {
      view.set({})
      picker.start('element', { id, replace })
    },
    choose: guarded((element: Element) => {
      const state = picker.get()
      return state.name === 'picking' && state.link
        ? linkElement(parts, state.link, element)
        : picker.toggleElement(element)
    }),
    openInEditor: guarded((source: Source) => backend.client?.call('POST /editor', source)),
    send: guarded(send),
    endReview: guarded(async () => {
      await backend.client?.call('POST /review/end', {})
      toast({ kind: 'success', title: t('reviewEnded') })
    }),
    run: guarded(async () => {
      await send()
      if (!(await backend.client?.call('POST /runs', {})))
        toast({ kind: 'message', title: t('nothingToRun') })
    }, 'notStarted'),
    closeRun: guarded(async (name: string, action: 'accept' | 'discard') => {
      await backend.client?.call(`POST /runs/:name/${action}`, { name })
      toast({ kind: 'success', title: t(`${action}ed`, name) })
    }),
    review: guarded(async (name: string) => (await versions()).review(parts, name)),
    switchTo: guarded(async (run: string) => (await versions()).switchTo(parts, run)),
    record: guarded(async (resumes?: boolean) =>
      (await import('../recording/walkthrough-card.tsx')).toggleWalkthrough(parts, resumes),
    ),
    phone: guarded(async () => (await import('../phone/phone-card.tsx')).togglePhoneCard(parts)),
    exportFile: guarded(async () =>
      download('pinloop-annotations.json', await commands.exportJson()),
    ),
    importFile: guarded(async (file: File) => {
      const { decodeText } = await import('../../model/text-encoding.ts')
      const json = decodeText(new Uint8Array(await file.arrayBuffer()), file.name)
      const { imported } = await commands.importJson(json)
      toast({ kind: 'success', title: t('imported', imported) })
    }),
  }
}

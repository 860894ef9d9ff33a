import type { Annotation } from '../../model/annotations/annotation.ts'
import { messageOf } from '../../model/error.ts'
import type { Source } from '../../model/source.ts'
import { download } from '../download.ts'
import { writeStorage } from '../write-storage.ts'
import { normalizeImage, toDataUrl } from '../capture/image-files.ts'
import type { MessageKey } from '../messages/translate.ts'
import { goTo } from '../page/page-url.ts'
import type { Parts } from '../parts.ts'
import type { Commands } from '../public-api.ts'
import type { AnnotationAction } from '../sync/backend.ts'
import { isQueued } from '../sync/outbox.ts'
import { applyDraft, applyNote } from './apply.ts'
import { linkElement, saveDraft } from './writing.ts'

/** Answers whether it worked. Where it did not, a toast has said why. */
type Attempt<Args extends unknown[] = []> = (...args: Args) => Promise<boolean>

/** What the overlay's controls do. */
export type UiActions = {
  save: Attempt
  /** Saves the note being written, and has the built-in editor make its change at once. */
  applyNow: Attempt
  /** The same for a saved note. */
  apply: Attempt<[id: string]>
  reply: Attempt<Parameters<Commands['reply']>>
  update: Attempt<Parameters<Commands['update']>>
  act: Attempt<[id: string, act: AnnotationAction]>
  remove: Attempt<[annotation: Annotation]>
  /** With no id, for the note being written. */
  setPicture: Attempt<[image: Blob | null, id?: string]>
  loadPicture: (id: string) => Promise<Blob | null>
  jump: (annotation: Annotation) => void
  startLink: (id: string, replace: boolean) => void
  /** Takes a picked element: for a saved note, or for the one being written. */
  choose: Attempt<[element: Element]>
  collect: Attempt
  hideToolbar: () => void
  openInEditor: Attempt<[source: Source]>
  /** Sends the notes that batch mode holds. */
  send: Attempt
  endReview: Attempt
  run: Attempt
  closeRun: Attempt<[name: string, verdict: 'accept' | 'discard']>
  /** Opens a view of the review shell. */
  review: Attempt<[view: string]>
  /** Goes to this route in a run's preview, or with no name in the original. */
  switchTo: Attempt<[run: string]>
  /** Starts or stops a walkthrough. With `resumes`, it only takes up one that was cut short. */
  record: Attempt<[resumes?: boolean]>
  /** Shows or hides the QR code for a phone. */
  phone: Attempt
  exportFile: Attempt
  importFile: Attempt<[file: File]>
}

export function createUiActions(parts: Parts, commands: Commands): UiActions {
  const {
    notes,
    backend,
    tracker,
    annotatedPage: surface,
    picker,
    picture,
    view,
    toast,
    t,
    emit,
  } = parts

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

  async function remove(annotation: Annotation): Promise<void> {
    const { id } = annotation
    let undo = (): Promise<unknown> => notes.act(id, { verb: 'restore' })
    if (isQueued(annotation)) undo = await notes.outbox.withdraw(id)
    else await commands.remove(id)
    view.set({ ...view.get(), thread: undefined })
    toast({
      kind: 'message',
      title: t('deleted'),
      action: { label: t('undo'), onClick: () => void guarded(undo)() },
    })
  }

  function jump(annotation: Annotation): void {
    const [shown, { id, page }] = [surface.document(), annotation]
    const element = tracker.elementsOf(annotation).find(Boolean)
    element?.scrollIntoView({ block: 'center', inline: 'nearest' })
    view.set({ thread: id, panel: element ? undefined : 'list' })
    if (!shown || !page || tracker.pinStatus.get().onPage.has(id)) return
    writeStorage('sessionStorage', 'jump', id)
    goTo(shown, page.path)
  }

  async function setPicture(image: Blob | null, id?: string): Promise<void> {
    const blob = image && (await normalizeImage(image))
    if (id) await notes.act(id, { verb: 'picture', data: blob && (await toDataUrl(blob)) })
    else picture.replace(blob)
  }

  const send = async (): Promise<unknown> => backend.client?.post('/send')
  const versions = () => import('./versions.ts')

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
    loadPicture: (id: string) => backend.picture(id).catch(() => null),
    collect: guarded(commands.collect),
    hideToolbar(): void {
      picker.stop()
      parts.preferences.hide(true)
      toast({
        kind: 'message',
        title: t('toolbarHidden', parts.preferences.get().hotkeyText),
        action: { label: t('undo'), onClick: () => parts.preferences.hide(false) },
      })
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
    openInEditor: guarded((source: Source) => backend.client?.post('/editor', source)),
    send: guarded(send),
    endReview: guarded(async () => {
      await backend.client?.post('/review/end')
      toast({ kind: 'success', title: t('reviewEnded') })
    }),
    run: guarded(async () => {
      await send()
      if (!(await backend.client?.post('/runs')))
        toast({ kind: 'message', title: t('nothingToRun') })
    }, 'notStarted'),
    closeRun: guarded(async (name: string, verdict: 'accept' | 'discard') => {
      await backend.client?.post(`/runs/${encodeURIComponent(name)}/${verdict}`)
      toast({ kind: 'success', title: t(`${verdict}ed`, name) })
    }),
    review: guarded(async (shown: string) => (await versions()).review(parts, shown)),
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
      const { imported } = await commands.importJson(
        decodeText(new Uint8Array(await file.arrayBuffer()), file.name),
      )
      toast({ kind: 'success', title: t('imported', imported) })
    }),
  }
}

import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import { toDataUrl } from '../page/image-files.ts'
import { observable, type Observable } from '../observable.ts'
import type { Submission } from '../sync/backend.ts'
import type { Ui } from '../components/context.ts'
import { openMicrophone } from './microphone.ts'
import { recordingClientOf } from './page-recording-client.ts'
import type { ActiveRecording } from './active-recording.ts'
import { removeUnfinished, saveUnfinished } from './unfinished-recordings.ts'
import { recordingMessages } from './messages.ts'

export type Dictation = Observable<'idle' | 'listening' | 'transcribing'> & {
  toggle: () => Promise<void>
  /** Stops and deletes the dictation, for a note that was saved or discarded while the microphone was on. */
  cancel: () => void
}

/** Dictates into the draft note, as a recording with one marker, so that its audio survives a failed transcription. */
export function createDictation(ui: Ui): Dictation {
  const { picker, picture, preferences, actions, toast } = ui
  const recordings = recordingClientOf(ui)
  const stage = observable<ReturnType<Dictation['get']>>('idle')
  let current:
    { active: ActiveRecording; clientId: string; controller: AbortController } | undefined

  function currentDraft(): Submission | undefined {
    const state = picker.get()
    return state.name === 'writing' ? state.draft : undefined
  }

  function deleteRecording({ state: { id } }: ActiveRecording): void {
    removeUnfinished(id)
    recordings.remove(id).catch(debugError)
  }

  function cancel(): void {
    if (!current) return
    current.controller.abort()
    deleteRecording(current.active)
    current = undefined
    stage.set('idle')
  }

  async function start({ clientId, targets, page, context }: Submission): Promise<void> {
    const [active, controller] = [recordings.begin('note', page), new AbortController()]
    current = { active, clientId, controller }
    active.mark(
      { targets, page, context },
      picture.whenReady().then((it) => it && toDataUrl(it)),
    )
    const microphone = await openMicrophone(
      (...audio) => (active.addAudio(...audio), saveUnfinished(active.state, Date.now())),
      controller.signal,
    )
    if (controller.signal.aborted) return
    if (microphone === 'on') return stage.set('listening')
    cancel()
    toast({
      kind: 'error',
      title:
        recordingMessages(preferences)[microphone === 'insecure' ? 'needsHttps' : 'noMicrophone'],
    })
  }

  async function transcribeIntoDraft(active: ActiveRecording, clientId: string): Promise<void> {
    const messages = recordingMessages(preferences)
    await active.flush()
    const recording = await recordings.finish(active.state.id)
    const [transcript, draft, isLive] = [
      recording.proposals[0]?.note,
      currentDraft(),
      preferences.get().mode === 'live',
    ]
    removeUnfinished(recording.id)
    // The note was saved or discarded during transcription, so the dictation is not needed.
    if (draft?.clientId !== clientId) return deleteRecording(active)
    if (recording.problem)
      return toast({ kind: 'error', title: messages.kept, description: recording.problem })
    if (transcript) picker.edit({ note: `${draft.note.trimEnd()} ${transcript}`.trim() })
    else toast({ kind: 'message', title: messages.silence })
    if (transcript && isLive) await actions.save()
    deleteRecording(active)
  }

  return {
    ...stage,
    cancel,
    async toggle() {
      const draft = currentDraft()
      if (!current) return draft && start(draft)
      const { active, clientId, controller } = current
      current = undefined
      controller.abort()
      stage.set('transcribing')
      await transcribeIntoDraft(active, clientId).catch((error: unknown) =>
        toast({
          kind: 'error',
          title: recordingMessages(preferences).stuck,
          description: messageOf(error),
        }),
      )
      stage.set('idle')
    },
  }
}

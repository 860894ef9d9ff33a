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

type Stage = 'idle' | 'listening' | 'transcribing'

type Dictation = Observable<Stage> & {
  toggle: () => Promise<void>
  /** Stops and deletes the dictation, for a note that was saved or discarded while the microphone was on. */
  cancel: () => void
}

/** Dictates into the draft note. The audio is saved as a recording, so that it survives a failed transcription. */
export function createDictation(ui: Ui): Dictation {
  const { picker, picture, preferences, actions, toast } = ui
  const recordings = recordingClientOf(ui)
  const stage = observable<Stage>('idle')
  let current:
    { active: ActiveRecording; clientId: string; controller: AbortController } | undefined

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
    const pictureUrl = picture.whenReady().then((it) => it && toDataUrl(it))
    active.mark({ targets, page, context }, pictureUrl)
    const microphone = await openMicrophone(
      (...audio) => (active.addAudio(...audio), saveUnfinished(active.state, Date.now())),
      controller.signal,
    )
    if (controller.signal.aborted) return
    if (microphone === 'on') return stage.set('listening')
    cancel()
    const { needsHttps, noMicrophone } = recordingMessages(preferences)
    toast({ kind: 'error', title: microphone === 'insecure' ? needsHttps : noMicrophone })
  }

  async function transcribeIntoDraft(active: ActiveRecording, clientId: string): Promise<void> {
    const messages = recordingMessages(preferences)
    await active.flush()
    const recording = await recordings.finish(active.state.id)
    const transcript = recording.proposals[0]?.note
    const draft = picker.writing()?.draft
    const isLive = preferences.get().mode === 'live'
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
      const draft = picker.writing()?.draft
      if (!current) return draft && start(draft)
      const { active, clientId, controller } = current
      current = undefined
      controller.abort()
      stage.set('transcribing')
      await transcribeIntoDraft(active, clientId).catch((error: unknown) => {
        const title = recordingMessages(preferences).stuck
        toast({ kind: 'error', title, description: messageOf(error) })
      })
      stage.set('idle')
    },
  }
}

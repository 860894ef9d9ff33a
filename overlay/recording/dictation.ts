import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import { toDataUrl } from '../capture/image-files.ts'
import { observable, type Observable } from '../observable.ts'
import type { Submission } from '../sync/backend.ts'
import type { Ui } from '../ui/context.ts'
import { openMicrophone } from './microphone.ts'
import { studioOf } from './page-studio.ts'
import type { Take } from './take.ts'
import { forget, remember } from './unfinished.ts'
import { wordsIn } from './words.ts'

export type Dictation = Observable<'idle' | 'listening' | 'transcribing'> & {
  toggle: () => Promise<void>
  /** Stops and deletes the dictation, for a note that was saved or discarded while the microphone was on. */
  cancel: () => void
}

/**
 * Dictates into the draft note. A dictation is a recording with one marker, so its audio survives a failed
 * transcription.
 */
export function createDictation(ui: Ui): Dictation {
  const { picker, picture, preferences, actions, toast } = ui
  const studio = studioOf(ui)
  const stage = observable<ReturnType<Dictation['get']>>('idle')
  let current: { take: Take; clientId: string; stopping: AbortController } | undefined

  function draftNow(): Submission | undefined {
    const state = picker.get()
    return state.name === 'writing' ? state.draft : undefined
  }

  function drop({ state: { id } }: Take): void {
    forget(id)
    studio.remove(id).catch(debugError)
  }

  function cancel(): void {
    if (!current) return
    current.stopping.abort()
    drop(current.take)
    current = undefined
    stage.set('idle')
  }

  async function start({ clientId, targets, page, context }: Submission): Promise<void> {
    const [take, stopping] = [studio.begin('note', page), new AbortController()]
    current = { take, clientId, stopping }
    take.mark(
      { targets, page, context },
      picture.whenReady().then((it) => it && toDataUrl(it)),
    )
    const hearing = await openMicrophone(
      (...heard) => (take.hear(...heard), remember(take.state, Date.now())),
      stopping.signal,
    )
    if (stopping.signal.aborted) return
    if (hearing === 'on') return stage.set('listening')
    cancel()
    toast({
      kind: 'error',
      title: wordsIn(preferences)[hearing === 'insecure' ? 'needsHttps' : 'noMicrophone'],
    })
  }

  async function write(take: Take, clientId: string): Promise<void> {
    const words = wordsIn(preferences)
    await take.settle()
    const recording = await studio.finish(take.state.id)
    const [said, draft, isLive] = [
      recording.proposals[0]?.note,
      draftNow(),
      preferences.get().mode === 'live',
    ]
    forget(recording.id)
    // The note was saved or discarded during transcription, so the dictation is not needed.
    if (draft?.clientId !== clientId) return drop(take)
    if (recording.problem)
      return toast({ kind: 'error', title: words.kept, description: recording.problem })
    if (said) picker.edit({ note: `${draft.note.trimEnd()} ${said}`.trim() })
    else toast({ kind: 'message', title: words.silence })
    if (said && isLive) await actions.save()
    drop(take)
  }

  return {
    ...stage,
    cancel,
    async toggle() {
      const draft = draftNow()
      if (!current) return draft && start(draft)
      const { take, clientId, stopping } = current
      current = undefined
      stopping.abort()
      stage.set('transcribing')
      await write(take, clientId).catch((error: unknown) =>
        toast({ kind: 'error', title: wordsIn(preferences).stuck, description: messageOf(error) }),
      )
      stage.set('idle')
    },
  }
}

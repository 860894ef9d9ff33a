import { Zap } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import type { ChangeGesture } from '../../model/annotations/gesture.ts'
import { requestsChange, type Writing } from '../pick/picker-states.ts'
import { useUi } from '../components/context.ts'
import { Button } from '../components/controls.tsx'
import { SourceLink } from '../components/source-label.tsx'
import { findElementsSharingOrigin } from './page-styles.ts'
import { usePostQuery } from './use-post-query.ts'

const TYPING_PAUSE_MS = 150
const LISTED_PLACES = 3

type Props = { state: Writing; gesture: ChangeGesture }

/** Shows which files the built-in editor would change and which other elements that affects, and offers Apply now. */
export function ApplyBar({ state, gesture }: Props): ReactNode {
  const { t, picker, backend, actions } = useUi()
  const [target] = state.draft.targets
  const [element] = state.elements
  const isComplete = requestsChange(gesture)
  // Until the user types a new text, preview a placeholder change, to learn which file the text is written in.
  const previewed =
    gesture.kind === 'retext' && !isComplete
      ? { ...gesture, after: gesture.before.replace(/\p{L}|\d/u, '$&1') }
      : gesture
  const request = target?.rendering ? { target, gesture: { ...previewed, all: undefined } } : null
  const delay = isComplete ? TYPING_PAUSE_MS : 0
  const preview = usePostQuery(backend.client, 'POST /gestures/preview', request, delay)
  const shared = preview?.all
  useEffect(() => {
    picker.showOthers(element && shared ? findElementsSharingOrigin(element, shared) : [])
    return () => picker.showOthers([])
  }, [picker, element, shared])
  if (!preview) return null

  const files = gesture.all && shared ? shared.files : preview.onlyThis
  const hasNote = state.draft.note.trim() !== ''
  const choose = (all: boolean): void => picker.edit({ gesture: { ...gesture, all } })
  const outcome = (): string => {
    if (hasNote) return t('wordsNeedAgent')
    if (files) return t('writes', files.map((it) => it.replace(/.*\//, '')).join(', '))
    return shared ? t('onlyThisNeedsAgent') : `${t('needsAgent')} ${preview.reason}`
  }
  return (
    <div className="apply-bar">
      {shared && (
        <>
          <p>{shared.reason}.</p>
          {shared.places.slice(0, LISTED_PLACES).map((place, index) => (
            <SourceLink key={index} source={{ ...place, componentName: null, exact: true }} />
          ))}
          <div className="choices" role="group" aria-label={t('whatChanges')}>
            <Button aria-pressed={!gesture.all} onPress={() => choose(false)}>
              {t('onlyThis')}
            </Button>
            <Button aria-pressed={gesture.all === true} onPress={() => choose(true)}>
              {t('allOfThem')}
            </Button>
          </div>
        </>
      )}
      <div className="outcome">
        <output className="muted">{outcome()}</output>
        {files && !hasNote && (
          <Button
            className="primary"
            icon={Zap}
            title={t('applyHint')}
            aria-keyshortcuts="Control+Enter Meta+Enter"
            disabled={!isComplete}
            onPress={actions.applyNow}
          >
            {t('applyNow')}
          </Button>
        )}
      </div>
    </div>
  )
}

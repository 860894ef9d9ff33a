import { Paintbrush, Plus, Trash2, X } from 'lucide-react'
import {
  useLayoutEffect,
  useRef,
  useState,
  useSyncExternalStore,
  type KeyboardEvent,
  type ReactNode,
} from 'react'
import { isChangeGesture } from '../../model/annotations/gesture-title.ts'
import type { Box, GestureOf } from '../../model/annotations/gesture.ts'
import type { Target } from '../../model/annotations/target.ts'
import { requestsChange, type Writing } from '../pick/picker-states.ts'
import { canEditSource, canRecord, useLazy, useUi, useValue } from '../components/context.ts'
import { boxStyle, Button } from '../components/controls.tsx'
import { FloatingCard } from '../components/cards.tsx'
import { Findings, KindSelects } from './note-details.tsx'
import { isSendKey, NoteField, onPastedImage } from '../components/note-field.tsx'
import { Picture } from '../components/picture.tsx'
import { SourceLink } from '../components/source-label.tsx'

type BreadcrumbProps = { target: Target; onChoose: (about: number) => void }

/** Lists the components that rendered a target, so that a note can be about a shared component or one use of it. */
function Breadcrumb({ target, onChoose }: BreadcrumbProps): ReactNode {
  const { t } = useUi()
  const { sourceStack, about, element } = target
  const chosen = sourceStack[about ?? 0]
  const meaning = about ? t('thisUse', sourceStack[about - 1]?.componentName ?? '') : t('everyUse')
  if (!chosen) return <strong className="subject">{`<${element.tagName}>`}</strong>
  return (
    <div className="subject">
      <div className="breadcrumb" role="group" aria-label={t('owners')}>
        {sourceStack.slice(0, 4).map(
          ({ componentName }, index) =>
            (componentName ?? index === 0) && (
              <Button
                key={index}
                aria-pressed={index === (about ?? 0)}
                onPress={() => onChoose(index)}
              >
                {componentName ?? `<${element.tagName}>`}
              </Button>
            ),
        )}
      </div>
      <div className="frame">
        {about !== undefined && <span>{meaning}</span>}
        <SourceLink source={chosen} />
      </div>
    </div>
  )
}

type InPlaceProps = { gesture: GestureOf<'retext'>; box: Box; textStyle: object }

/** A field for retyping an element's text, laid over it in the same font, since only React may change the element. */
function InPlaceField({ gesture, box, textStyle }: InPlaceProps): ReactNode {
  const { t, picker, actions } = useUi()
  const field = useRef<HTMLTextAreaElement>(null)
  useLayoutEffect(() => {
    field.current?.focus({ preventScroll: true })
    field.current?.select()
  }, [gesture.before])
  const { translate, width, height } = boxStyle(box)
  const size = { minWidth: width, minHeight: height, maxWidth: `max(${width}, 320px)` }
  return (
    <textarea
      ref={field}
      className="in-place"
      rows={1}
      maxLength={5000}
      aria-label={t('newText')}
      value={gesture.after}
      style={{ ...textStyle, translate, ...size }}
      onInput={(event) =>
        picker.edit({ gesture: { ...gesture, after: event.currentTarget.value } })
      }
      onKeyDown={(event) => {
        if (!isSendKey(event)) return
        event.preventDefault()
        if (event.currentTarget.value !== gesture.before) void actions.save()
      }}
    />
  )
}

export function Composer(): ReactNode {
  const { picker } = useUi()
  const state = useSyncExternalStore(picker.subscribe, picker.writing)
  return state && <Form state={state} />
}

function Form({ state }: { state: Writing }): ReactNode {
  const ui = useUi()
  const { t, picker, highlights, picture, actions } = ui
  const voice = useLazy(canRecord(ui), () => import('../recording/dictate-button.tsx'))
  const { outlines, textStyle } = useValue(highlights)
  const image = useValue(picture)
  const [focusCount, setFocusCount] = useState(0)

  const { draft, adding } = state
  const { targets, gesture } = draft
  const [[first], [box]] = [targets, outlines]
  const inPlace = gesture?.kind === 'retext' && box && textStyle
  const isNoteOptional = requestsChange(gesture)
  const only = targets.length === 1 ? state.elements[0] : null
  const editor = useLazy(Boolean(only), () => import('../editor/editor.ts'))
  useLayoutEffect(() => editor?.addStyles(ui.host), [editor, ui.host])
  const [styledId, setStyledId] = useState<string | null>(null)
  const isStyling = gesture?.kind === 'restyle' || (styledId === draft.clientId && !gesture)
  const isRemoving = gesture?.kind === 'remove'
  const canApply = only && isChangeGesture(gesture) && canEditSource(ui) && !ui.options().run
  const refocus = (): void => setFocusCount(focusCount + 1)

  function chooseOwner(about: number): void {
    if (first) picker.edit({ targets: targets.with(0, { ...first, about }) })
    refocus()
  }

  function toggle(wanted: 'restyle' | 'remove', isOn: boolean): void {
    setStyledId(wanted === 'restyle' && !isOn ? draft.clientId : null)
    picker.edit({ gesture: wanted === 'remove' && !isOn ? { kind: wanted } : null })
    refocus()
  }

  function applyOnKey(event: KeyboardEvent): void {
    const isApplyKey = isSendKey(event) && (event.ctrlKey || event.metaKey)
    if (!isApplyKey || !canApply || !isNoteOptional || draft.note.trim()) return
    event.preventDefault()
    event.stopPropagation()
    void actions.applyNow()
  }

  return (
    <div onKeyDownCapture={applyOnKey}>
      {inPlace && <InPlaceField gesture={gesture} box={box} textStyle={textStyle} />}
      <FloatingCard
        className="composer"
        label={t('newAnnotation')}
        box={box}
        onPaste={onPastedImage(actions.setPicture)}
      >
        <header>
          {first ? (
            <Breadcrumb target={first} onChoose={chooseOwner} />
          ) : (
            <strong className="subject">{t(draft.page ? 'page' : 'project')}</strong>
          )}
          {targets.length > 1 && (
            <span className="badge">{t('moreElements', targets.length - 1)}</span>
          )}
          {only && (!gesture || isStyling || isRemoving) && (
            <>
              <Button
                icon={Paintbrush}
                label={t('style')}
                aria-pressed={isStyling}
                onPress={() => toggle('restyle', isStyling)}
              />
              <Button
                icon={Trash2}
                label={t('remove')}
                title={`${t('remove')} (Delete)`}
                aria-pressed={isRemoving}
                onPress={() => toggle('remove', isRemoving)}
              />
            </>
          )}
          <Button icon={X} label={t('cancel')} onPress={picker.back} />
        </header>
        <Findings gesture={inPlace || isStyling ? null : gesture} targets={targets} />
        {editor && only && isStyling && (
          <editor.StylePanel key={draft.clientId} state={state} element={only} />
        )}
        {editor && canApply && (
          <editor.ApplyBar
            key={`${draft.clientId} ${gesture.kind}`}
            state={state}
            gesture={gesture}
          />
        )}
        <NoteField
          label={t('note')}
          placeholder={t(isNoteOptional ? 'optionalPlaceholder' : 'notePlaceholder')}
          sendLabel={t('save')}
          value={draft.note}
          mayBeEmpty={isNoteOptional}
          focusKey={inPlace ? null : `${draft.clientId} ${targets.length} ${focusCount}`}
          onChange={(note) => picker.edit({ note })}
          onSend={actions.save}
        />
        <footer>
          <KindSelects category={draft.category} artifact={draft.artifact} onChange={picker.edit} />
          <span className="spacer" />
          {image === undefined && <span className="thumbnail" />}
          {image && <Picture image={image} onChange={actions.setPicture} onClose={refocus} />}
          {voice && <voice.DictateButton key={draft.clientId} />}
          {first && (
            <Button
              icon={Plus}
              label={t('addElement')}
              aria-pressed={adding}
              onPress={() => picker.enter({ ...state, adding: !adding })}
            />
          )}
        </footer>
      </FloatingCard>
    </div>
  )
}

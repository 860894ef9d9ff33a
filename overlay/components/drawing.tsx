/** The dialog for drawing on a note's screenshot. Loaded on demand with the first thumbnail. */
import { Trash2, Undo2 } from 'lucide-react'
import { useLayoutEffect, useRef, type PointerEvent, type ReactNode } from 'react'
import { encodeCanvas, drawOnCanvas } from '../page/image-files.ts'
import { useUi } from './context.ts'
import { Button, closesOnEscape } from './controls.tsx'

const INK = '#e11d74'

type Stroke = [x: number, y: number][]
export type Props = { image: Blob; onChange: (image: Blob | null) => unknown }

function drawStroke(canvas: HTMLCanvasElement, stroke: Stroke): void {
  const context = canvas.getContext('2d')
  if (!context) return
  context.strokeStyle = INK
  context.lineWidth = Math.max(3, canvas.width / 200)
  context.lineCap = 'round'
  context.lineJoin = 'round'
  context.beginPath()
  for (const [x, y] of stroke) context.lineTo(x, y)
  context.stroke()
}

export function Drawing({ image, onChange, onClose }: Props & { onClose: () => void }): ReactNode {
  const { t } = useUi()
  const canvas = useRef<HTMLCanvasElement>(null)
  const strokes = useRef<Stroke[]>([])
  useLayoutEffect(() => {
    strokes.current = []
    if (canvas.current) void drawOnCanvas(canvas.current, image)
    canvas.current?.parentElement?.querySelector<HTMLElement>('.primary')?.focus()
  }, [image])

  function draw(event: PointerEvent<HTMLCanvasElement>): void {
    const { type, currentTarget: surface, pointerId, buttons, clientX, clientY } = event
    if (buttons !== 1) return
    if (type === 'pointerdown') {
      surface.setPointerCapture(pointerId)
      strokes.current.push([])
    }
    const { x, y, width } = surface.getBoundingClientRect()
    const stroke = strokes.current.at(-1) ?? []
    stroke.push([((clientX - x) * surface.width) / width, ((clientY - y) * surface.width) / width])
    drawStroke(surface, stroke.slice(-2))
  }

  async function undo(): Promise<void> {
    const surface = canvas.current
    if (!surface || !strokes.current.pop()) return
    await drawOnCanvas(surface, image)
    for (const stroke of strokes.current) drawStroke(surface, stroke)
  }

  async function finish(): Promise<void> {
    if (canvas.current && strokes.current.length > 0)
      await onChange(await encodeCanvas(canvas.current))
    onClose()
  }

  return (
    // A popover puts the dialog in the top layer, out of reach of the CSS transform that positions its parent card.
    <div
      ref={(it) => it?.showPopover()}
      popover="manual"
      className="card drawing"
      role="dialog"
      aria-label={t('screenshot')}
      {...closesOnEscape(onClose)}
    >
      <canvas ref={canvas} onPointerDown={draw} onPointerMove={draw} />
      <footer>
        <span className="muted">{t('drawHint')}</span>
        <Button icon={Undo2} label={t('undo')} onPress={undo} />
        <Button
          icon={Trash2}
          label={t('removePicture')}
          onPress={() => [onClose(), onChange(null)]}
        />
        <Button className="primary" onPress={finish}>
          {t('done')}
        </Button>
      </footer>
    </div>
  )
}

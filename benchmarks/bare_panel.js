// Shows the plots, and tells the server of each move of the pointer.

export function render({ model }) {
  addEventListener("pointermove", () => model.send_msg("move"));
  return model.get_child("plots");
}

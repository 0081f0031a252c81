// Parallel coordinates in the browser.

import Filtering from "./filtering.js";

export default class Parallel extends Filtering {}

! The oven's best heat on average over the loads that it meets, which is 190.
program oven
  use iso_c_binding
  implicit none
  interface
    integer(c_int) function sobbo_fit(runs, settings, designs, context_columns, contexts, outcomes, &
                                      goal, options, model) bind(c)
      import
      integer(c_size_t), value :: runs, settings, context_columns
      real(c_double), intent(in) :: designs(settings, runs), contexts(context_columns, runs), outcomes(runs)
      integer(c_int), value :: goal
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: model
    end function
    integer(c_int) function sobbo_optimize(model, options, design, expected, gain) bind(c)
      import
      type(c_ptr), value :: model, options
      real(c_double), intent(out) :: design(*), expected(3), gain(3)
    end function
    subroutine sobbo_model_free(model) bind(c)
      import
      type(c_ptr), value :: model
    end subroutine
  end interface
  integer(c_size_t), parameter :: runs = 55, one = 1
  real(c_double) :: heat(runs), load(runs), best(1), expected(3), gain(3)
  type(c_ptr) :: model
  integer :: run

  heat = [(150 + 10 * mod(run, 11), run = 1, runs)]
  load = [(mod(run, 5), run = 1, runs)]
  if (sobbo_fit(runs, one, heat, one, load, 2 + ((heat - 180 - 5 * load) / 20)**2, 0, c_null_ptr, model) /= 0) error stop
  if (sobbo_optimize(model, c_null_ptr, best, expected, gain) /= 0) error stop
  print *, 'heat', best
  call sobbo_model_free(model)
end program
